package dev.lintel.pipeline.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Topics;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jboss.logging.Logger;

/** What every consumer does around its own work. */
@Singleton
public class RecordProcessor {
    private static final Logger LOG = Logger.getLogger(RecordProcessor.class);
    private static final Duration RETRY_PAUSE = Duration.ofMillis(200);

    private final MeterRegistry registry;

    /** The counters exist from the start, since an alert sees no increase in one that is born at 1. */
    RecordProcessor(MeterRegistry registry) {
        this.registry = registry;
        deadLetters(Topics.BLOCKS);
        deadLetters(Topics.EVENTS);
    }

    /** Handles a record if it is of a type, as {@link #patiently} does. */
    public <T> Uni<Void> each(
            ConsumerRecord<byte[], byte[]> record, EventType<T> type, Function<CloudEvent<T>, Uni<Void>> work) {
        return patiently(
                record,
                () -> type.read(textOf(record))
                        .map(work)
                        .orElse(Uni.createFrom().voidItem()));
    }

    /**
     * While Redis or Kafka is away the work is tried again without end, since the record is not at fault. Any other failure
     * is the record's, and the channel moves it to the dead letters.
     */
    public Uni<Void> patiently(ConsumerRecord<byte[], byte[]> record, Supplier<Uni<? extends Void>> work) {
        return Uni.createFrom()
                .<Void>deferred(work)
                .onFailure(LintelException.of(Problem.UNAVAILABLE))
                .retry()
                .withBackOff(RETRY_PAUSE, RETRY_PAUSE)
                .indefinitely()
                .onFailure()
                .invoke(failure -> report(record, failure));
    }

    /** Reads a record that another consumer answers for. Empty if it cannot be read. */
    public static <T> Optional<T> peek(ConsumerRecord<byte[], byte[]> record, Function<String, Optional<T>> reader) {
        try {
            return reader.apply(textOf(record));
        } catch (IllegalArgumentException unreadable) {
            return Optional.empty();
        }
    }

    private void report(ConsumerRecord<byte[], byte[]> record, Throwable failure) {
        deadLetters(record.topic()).increment();
        LOG.warnf(
                "The record at offset %d of %s-%d goes to the dead letters: %s",
                record.offset(), record.topic(), record.partition(), Text.quote(String.valueOf(failure.getMessage())));
    }

    private Counter deadLetters(String topic) {
        return registry.counter("lintel.dead.letters", "topic", topic);
    }

    private static String textOf(ConsumerRecord<byte[], byte[]> record) {
        return new String(requireNonNullElse(record.value(), new byte[0]), UTF_8);
    }
}
