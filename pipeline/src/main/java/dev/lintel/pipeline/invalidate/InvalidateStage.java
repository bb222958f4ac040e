package dev.lintel.pipeline.invalidate;

import dev.lintel.pipeline.kafka.RecordProcessor;
import dev.lintel.schemas.ChainAdvanced;
import dev.lintel.schemas.EventType;
import dev.lintel.store.cache.Invalidations;
import dev.lintel.store.feed.FeedStore;
import dev.lintel.store.webhooks.Dispatch;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.eclipse.microprofile.reactive.messaging.Incoming;

/** From the events topic to Redis. */
@Singleton
class InvalidateStage {
    private final RecordProcessor processor;
    private final Invalidator invalidator;
    private final MeterRegistry registry;

    InvalidateStage(
            RecordProcessor processor,
            Invalidations invalidations,
            FeedStore feed,
            Dispatch dispatch,
            MeterRegistry registry) {
        this.processor = processor;
        this.invalidator = new Invalidator(invalidations, feed, dispatch::toAll);
        this.registry = registry;
    }

    @Incoming("invalidate")
    Uni<Void> invalidate(ConsumerRecord<byte[], byte[]> record) {
        return processor.each(
                record,
                EventType.CHAIN_ADVANCED,
                advanced -> invalidator.apply(advanced).invoke(() -> count(advanced.data())));
    }

    private void count(ChainAdvanced advance) {
        String chain = advance.chainId().toString();
        advance.invalidations()
                .forEach(event -> registry.counter(
                                "lintel.invalidations",
                                "chain",
                                chain,
                                "reason",
                                event.data().reason().word())
                        .increment());
        if (!Objects.equals(advance.move().base(), advance.move().previous())) {
            registry.counter("lintel.reorgs", "chain", chain).increment();
        }
    }
}
