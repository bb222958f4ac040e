package dev.lintel.pipeline.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.Json;
import io.smallrye.mutiny.Uni;
import io.smallrye.reactive.messaging.MutinyEmitter;
import io.smallrye.reactive.messaging.kafka.KafkaRecord;
import io.smallrye.reactive.messaging.kafka.OutgoingKafkaRecord;
import jakarta.enterprise.inject.Any;
import jakarta.inject.Singleton;
import java.util.List;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.eclipse.microprofile.reactive.messaging.Channel;
import org.eclipse.microprofile.reactive.messaging.OnOverflow;

/** Puts events on Kafka, keyed by chain. Each call completes once Kafka has acknowledged. */
@Singleton
public class Publisher {
    private final TopicSetup topics;
    private final MutinyEmitter<byte[]> blocks;
    private final MutinyEmitter<byte[]> events;

    /** The buffers need no bound of their own, because each worker waits for its acknowledgement before it sends more. */
    Publisher(
            @Any TopicSetup topics,
            @Channel("blocks") @OnOverflow(OnOverflow.Strategy.UNBOUNDED_BUFFER) MutinyEmitter<byte[]> blocks,
            @Channel("events") @OnOverflow(OnOverflow.Strategy.UNBOUNDED_BUFFER) MutinyEmitter<byte[]> events) {
        this.topics = topics;
        this.blocks = blocks;
        this.events = events;
    }

    public Uni<Void> observed(ObservedStep step) {
        OutgoingKafkaRecord<String, byte[]> record =
                recordOf(step.event().data().chainId(), Json.write(step.event()));
        return topics.settled()
                .chain(() -> send(
                        blocks,
                        step.quietRegistry()
                                .map(registry -> record.withHeader(ObservedStep.QUIET_REGISTRY, registry.hex()))
                                .orElse(record)));
    }

    /** Publishes in order. */
    public Uni<Void> events(ChainId chain, List<CloudEvent<?>> inOrder) {
        return json(chain, inOrder.stream().map(Json::write).toList());
    }

    /** The same, for events that are JSON already. */
    public Uni<Void> json(ChainId chain, List<String> inOrder) {
        return topics.settled()
                .chain(() -> Uni.join()
                        .all(inOrder.stream()
                                .map(event -> send(events, recordOf(chain, event)))
                                .toList())
                        .andFailFast())
                .replaceWithVoid();
    }

    private static OutgoingKafkaRecord<String, byte[]> recordOf(ChainId chain, String event) {
        return KafkaRecord.of(chain.toString(), event.getBytes(UTF_8))
                .withHeader("content-type", CloudEvent.MEDIA_TYPE);
    }

    private static Uni<Void> send(MutinyEmitter<byte[]> channel, KafkaRecord<String, byte[]> record) {
        return Uni.createFrom()
                .deferred(() -> channel.sendMessage(record))
                .onFailure()
                .transform(Publisher::unavailable);
    }

    /** A record that is too large will be so for good, and must not be tried for ever. */
    private static Throwable unavailable(Throwable failure) {
        if (failure instanceof RecordTooLargeException) {
            return failure;
        }
        return Problem.UNAVAILABLE.because(
                "Kafka did not take the record (" + failure.getClass().getSimpleName() + ").");
    }
}
