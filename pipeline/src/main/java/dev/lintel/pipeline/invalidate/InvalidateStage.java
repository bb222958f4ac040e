package dev.lintel.pipeline.invalidate;

import dev.lintel.pipeline.kafka.RecordProcessor;
import dev.lintel.schemas.CacheInvalidated;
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
        return processor
                .each(
                        record,
                        EventType.CHAIN_ADVANCED,
                        advanced -> invalidator.apply(advanced).invoke(() -> count(advanced.data())))
                .chain(() -> RecordProcessor.peek(record, EventType.CACHE_INVALIDATED::read)
                        // Any other invalidation comes again with its move.
                        .filter(event -> event.data().reason() == CacheInvalidated.Reason.STATE)
                        .map(event -> processor.patiently(
                                record, () -> invalidator.announce(event).invoke(() -> count(event.data()))))
                        .orElse(Uni.createFrom().voidItem()));
    }

    private void count(ChainAdvanced advance) {
        advance.invalidations().forEach(event -> count(event.data()));
        if (!Objects.equals(advance.move().base(), advance.move().previous())) {
            registry.counter("lintel.reorgs", "chain", advance.chainId().toString())
                    .increment();
        }
    }

    private void count(CacheInvalidated change) {
        registry.counter(
                        "lintel.invalidations",
                        "chain",
                        change.chainId().toString(),
                        "reason",
                        change.reason().word())
                .increment();
    }
}
