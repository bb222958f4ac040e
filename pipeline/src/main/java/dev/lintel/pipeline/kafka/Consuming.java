package dev.lintel.pipeline.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jboss.logging.Logger;

/** What every consumer does around its own work. */
public final class Consuming {
    private static final Logger LOG = Logger.getLogger(Consuming.class);
    private static final Duration RETRY_PAUSE = Duration.ofMillis(200);

    private Consuming() {}

    /**
     * Handles a record if it is of a type. While Redis or Kafka is away it tries again without end, since the record is
     * not at fault. Any other failure is the record's, and the channel moves it to the dead letters.
     */
    public static <T> Uni<Void> each(
            ConsumerRecord<byte[], byte[]> record, EventType<T> type, Function<CloudEvent<T>, Uni<Void>> work) {
        return Uni.createFrom()
                .item(() -> type.read(new String(requireNonNullElse(record.value(), new byte[0]), UTF_8)))
                .chain(event -> event.isEmpty()
                        ? Uni.createFrom().voidItem()
                        : Uni.createFrom()
                                .deferred(() -> work.apply(event.get()))
                                .onFailure(LintelException.of(Problem.UNAVAILABLE))
                                .retry()
                                .withBackOff(RETRY_PAUSE, RETRY_PAUSE)
                                .indefinitely())
                .onFailure()
                .invoke(failure -> LOG.warnf(
                        "The record at offset %d of %s-%d goes to the dead letters: %s",
                        record.offset(),
                        record.topic(),
                        record.partition(),
                        Text.quote(String.valueOf(failure.getMessage()))));
    }
}
