package dev.lintel.pipeline.deadletters;

import static java.util.Objects.requireNonNull;

import dev.lintel.pipeline.kafka.TopicSetup;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.schemas.Topics;
import io.smallrye.common.annotation.Identifier;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * The dead-letter topic. A letter that is dealt with is deleted from it, so what it holds is what waits. Every call
 * blocks, and makes its own Kafka clients, since they are needed so seldom.
 */
@Singleton
class DeadLetters {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final Map<String, Object> config;

    /** {@code letters} are the oldest of those that wait. */
    record Listing(long waiting, List<DeadLetter.Summary> letters) {}

    DeadLetters(@Identifier("default-kafka-broker") Map<String, Object> broker) {
        int patience = (int) PATIENCE.toMillis();
        config = new HashMap<>(broker);
        config.remove("group.id");
        config.putAll(Map.of(
                "default.api.timeout.ms",
                patience,
                "request.timeout.ms",
                patience / 2,
                "max.block.ms",
                patience,
                "delivery.timeout.ms",
                patience,
                "max.request.size",
                TopicSetup.MAX_RECORD_BYTES,
                "fetch.max.bytes",
                1 << 20,
                "allow.auto.create.topics",
                false,
                "auto.offset.reset",
                "earliest"));
    }

    synchronized Listing list(int limit) {
        try (KafkaConsumer<byte[], byte[]> reader = reader()) {
            long waiting = 0;
            List<DeadLetter.Summary> oldest = new ArrayList<>();
            for (TopicPartition partition : partitions(reader)) {
                Span span = Span.of(reader, partition);
                waiting += span.size();
                read(reader, span.upTo(span.from + limit - oldest.size()), letter -> oldest.add(letter.describe()));
            }
            return new Listing(waiting, oldest);
        } catch (KafkaException failure) {
            throw unavailable(failure);
        }
    }

    /** Sends the letters up to and with one back to their topics, oldest first. Gives their number. */
    synchronized long resend(DeadLetter.Id last) {
        try (KafkaConsumer<byte[], byte[]> reader = reader();
                KafkaProducer<byte[], byte[]> writer =
                        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
            Span span = through(reader, last);
            read(reader, span, letter -> await(writer.send(letter.original())));
            return delete(span);
        } catch (KafkaException failure) {
            throw unavailable(failure);
        }
    }

    /** Deletes the letters up to and with one. Gives their number. */
    synchronized long drop(DeadLetter.Id last) {
        try (KafkaConsumer<byte[], byte[]> reader = reader()) {
            return delete(through(reader, last));
        } catch (KafkaException failure) {
            throw unavailable(failure);
        }
    }

    /** The offsets of a partition from one, and before another. */
    private record Span(TopicPartition partition, long from, long until) {
        static Span of(KafkaConsumer<?, ?> reader, TopicPartition partition) {
            return new Span(
                    partition,
                    requireNonNull(reader.beginningOffsets(List.of(partition)).get(partition)),
                    requireNonNull(reader.endOffsets(List.of(partition)).get(partition)));
        }

        Span upTo(long offset) {
            return new Span(partition, from, Math.min(until, offset));
        }

        long size() {
            return until - from;
        }
    }

    private static Span through(KafkaConsumer<?, ?> reader, DeadLetter.Id last) {
        return partitions(reader).stream()
                .filter(partition -> partition.partition() == last.partition())
                .map(partition -> Span.of(reader, partition))
                .filter(span -> span.from <= last.offset() && last.offset() < span.until)
                .findFirst()
                .orElseThrow(() -> Problem.NOT_FOUND.because("No dead letter " + last + " is waiting."))
                .upTo(last.offset() + 1);
    }

    private static List<TopicPartition> partitions(KafkaConsumer<?, ?> reader) {
        return reader.partitionsFor(Topics.DEAD_LETTERS).stream()
                .map(info -> new TopicPartition(info.topic(), info.partition()))
                .toList();
    }

    private static void read(KafkaConsumer<byte[], byte[]> reader, Span span, Consumer<DeadLetter> each) {
        reader.assign(List.of(span.partition));
        reader.seek(span.partition, span.from);
        while (reader.position(span.partition) < span.until) {
            List<ConsumerRecord<byte[], byte[]>> records = reader.poll(PATIENCE).records(span.partition);
            if (records.isEmpty()) {
                throw Problem.UNAVAILABLE.because("Kafka did not give the dead letters in time.");
            }
            records.stream()
                    .filter(record -> record.offset() < span.until)
                    .map(DeadLetter::new)
                    .forEach(each);
        }
    }

    private long delete(Span span) {
        try (Admin admin = Admin.create(config)) {
            await(admin.deleteRecords(Map.of(span.partition, RecordsToDelete.beforeOffset(span.until)))
                    .all());
            return span.size();
        }
    }

    private KafkaConsumer<byte[], byte[]> reader() {
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    private static void await(Future<?> acknowledgement) {
        try {
            acknowledgement.get();
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            throw unavailable(stopping);
        } catch (ExecutionException failure) {
            throw unavailable(requireNonNull(failure.getCause()));
        }
    }

    private static LintelException unavailable(Throwable failure) {
        return Problem.UNAVAILABLE.because(
                "Kafka failed on the dead letters (" + failure.getClass().getSimpleName() + ").");
    }
}
