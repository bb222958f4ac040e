package dev.lintel.pipeline.deadletters;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.failure.Problem;
import dev.lintel.schemas.Topics;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;

/** A record that a consumer failed on, with the headers in which the channel said where it was and why. */
record DeadLetter(ConsumerRecord<byte[], byte[]> record) {
    private static final String HEADER_PREFIX = "dead-letter-";
    private static final int MOST_BYTES_SHOWN = 4096;

    /** A letter's place on the topic. */
    record Id(int partition, long offset) {
        private static final Pattern FORM = Pattern.compile("([0-9]{1,9})-([0-9]{1,18})");

        static Optional<Id> tryParse(String text) {
            return Optional.of(FORM.matcher(text))
                    .filter(Matcher::matches)
                    .map(parts -> new Id(Integer.parseInt(parts.group(1)), Long.parseLong(parts.group(2))));
        }

        @Override
        public String toString() {
            return partition + "-" + offset;
        }
    }

    Id id() {
        return new Id(record.partition(), record.offset());
    }

    /** {@code value} is the start of the record's. */
    record Summary(String id, String time, String topic, String reason, int bytes, String value) {}

    Summary describe() {
        byte[] value = requireNonNullElse(record.value(), new byte[0]);
        return new Summary(
                id().toString(),
                Instant.ofEpochMilli(record.timestamp()).toString(),
                header("topic"),
                header("reason"),
                value.length,
                new String(value, 0, Math.min(value.length, MOST_BYTES_SHOWN), UTF_8));
    }

    /** The record as it was on the topic that it came from. */
    ProducerRecord<byte[], byte[]> original() {
        String topic = header("topic");
        if (!List.of(Topics.BLOCKS, Topics.EVENTS).contains(topic)) {
            throw Problem.CONFLICT.because(
                    "The dead letter " + id() + " is from none of Lintel's topics, and can only be dropped.");
        }
        List<Header> own = Stream.of(record.headers().toArray())
                .filter(header -> !header.key().startsWith(HEADER_PREFIX))
                .toList();
        return new ProducerRecord<>(topic, null, record.key(), record.value(), own);
    }

    private String header(String name) {
        return Optional.ofNullable(record.headers().lastHeader(HEADER_PREFIX + name))
                .map(Header::value)
                .map(value -> new String(value, 0, Math.min(value.length, MOST_BYTES_SHOWN), UTF_8))
                .orElse("");
    }
}
