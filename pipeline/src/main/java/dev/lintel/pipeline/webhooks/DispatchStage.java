package dev.lintel.pipeline.webhooks;

import dev.lintel.pipeline.kafka.Consuming;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Notice;
import dev.lintel.store.webhooks.Dispatch;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.eclipse.microprofile.reactive.messaging.Incoming;

/** From the events topic to the subscribers' queues. A record's offset moves only once its deliveries are stored. */
@Singleton
class DispatchStage {
    private final Consuming consuming;
    private final Dispatch dispatch;

    DispatchStage(Consuming consuming, Dispatch dispatch) {
        this.consuming = consuming;
        this.dispatch = dispatch;
    }

    /** What is no event at all is passed over here. The invalidator puts it with the dead letters. */
    @Incoming("dispatch")
    Uni<Void> dispatch(ConsumerRecord<byte[], byte[]> record) {
        Predicate<String> subscribable = json -> Notice.TYPES.contains(EventType.nameIn(json));
        return Consuming.peek(record, json -> Optional.of(json).filter(subscribable))
                .map(json -> consuming.patiently(record, () -> dispatch.toAll(Notice.read(json))))
                .orElse(Uni.createFrom().voidItem());
    }
}
