package dev.lintel.pipeline.webhooks;

import dev.lintel.pipeline.kafka.RecordProcessor;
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
    private final RecordProcessor processor;
    private final Dispatch dispatch;

    DispatchStage(RecordProcessor processor, Dispatch dispatch) {
        this.processor = processor;
        this.dispatch = dispatch;
    }

    /** What is no event at all is passed over here. The invalidator puts it with the dead letters. */
    @Incoming("dispatch")
    Uni<Void> dispatch(ConsumerRecord<byte[], byte[]> record) {
        Predicate<String> subscribable = json -> Notice.TYPES.contains(EventType.nameIn(json));
        return RecordProcessor.peek(record, json -> Optional.of(json).filter(subscribable))
                .map(json -> processor.patiently(record, () -> dispatch.toAll(Notice.read(json))))
                .orElse(Uni.createFrom().voidItem());
    }
}
