package dev.lintel.tests.simulation;

import dev.lintel.pipeline.audit.Auditor;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventRetracted;
import dev.lintel.store.cache.AuditStore;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.cache.SharedFingerprints;
import dev.lintel.store.redis.Scripts;
import dev.lintel.tests.rig.Rig;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** The real auditor, and a subscriber who checks what it is told. */
final class ModelAudits {
    private final ModelChain chain;
    private final AuditStore store;
    private final Auditor auditor;
    private final Consumer<Runnable> later;

    /** The changes that have been announced and not retracted, by id. */
    private final Map<String, BlockRef> standing = new HashMap<>();

    int findings;

    /** {@code later} is given checks, which throw. */
    ModelAudits(ModelChain chain, Chains chains, Scripts redis, Freshness freshness, Consumer<Runnable> later) {
        this.chain = chain;
        this.later = later;
        this.store = new AuditStore(redis);
        SiteReaders readers = new SiteReaders(
                new ReadContext(chains, Map.of(), null, ReadLimits.DEFAULT, Duration.ofDays(1), null, null, "", 0));
        this.auditor = new Auditor(
                ModelChain.ID,
                new Auditor.Surroundings(
                        chains,
                        readers,
                        new PageStore(redis),
                        store,
                        freshness,
                        new SharedFingerprints.Factory(redis),
                        Runnable::run));
    }

    void startDue() {
        AuditStore.Batch batch = Rig.join(store.due(ModelChain.ID, 1, ModelChain.PAGES.size(), Set.of()));
        batch.pages()
                .forEach(page -> auditor.audit(page, batch.state())
                        .subscribe()
                        .with(
                                outcome -> {},
                                failure -> later.accept(() -> {
                                    throw new AssertionError("an audit failed", failure);
                                })));
        Rig.join(auditor.send(events -> Uni.createFrom().voidItem().invoke(() -> events.forEach(this::receive))));
    }

    /** After a new epoch, or the loss of what Redis knew, a subscriber is owed no retraction. */
    void forget() {
        standing.clear();
    }

    void requireOrphansRetracted() {
        standing.forEach((id, block) -> {
            if (!chain.isCanonical(block)) {
                throw new Simulation.Violation("not retracted: " + id);
            }
        });
    }

    private void receive(CloudEvent<?> event) {
        if (event.data() instanceof EventRetracted retracted) {
            standing.remove(retracted.eventId());
        } else if (event.data() instanceof CacheInvalidated change
                && !event.id().endsWith(":reorg")) {
            findings++;
            standing.put(event.id(), new BlockRef(change.blockNumber(), change.blockHash()));
            if (!change.paths().equals(List.of("/silent"))) {
                throw new Simulation.Violation("a false event for " + change.paths());
            }
        }
    }
}
