package dev.lintel.pipeline.audit;

import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.cache.AuditStore;
import dev.lintel.store.cache.ChainState;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;

/**
 * Gives each page to the auditor that reads as the page was read. A verified page that cannot be shown to be right is cleared, or a
 * node could keep it stale by hiding its event and then withholding proofs, or blocks until the lease lapses.
 *
 * @param verified empty if this pipeline does not verify
 */
record Auditors(Auditor plain, Optional<Auditor> verified, AuditStore audits) {
    private static final Duration LONGEST_DOUBT = Duration.ofSeconds(10);

    Uni<Auditor.Outcome> audit(AuditStore.Due page, ChainState asOf) {
        Optional<Source> source = plain.sourceOf(page).filter(Source::isVerified);
        if (source.isEmpty() || asOf.head().isEmpty()) {
            return plain.audit(page, asOf);
        }
        Uni<Auditor.Outcome> audit = Uni.createFrom()
                .deferred(
                        () -> verified.orElseThrow(() -> Problem.UNAVAILABLE.because("This pipeline does not verify."))
                                .audit(page, asOf));
        return Threads.within(LONGEST_DOUBT, audit, () -> Problem.OUT_OF_TIME.because("An audit took too long."))
                .onItemOrFailure()
                .call((outcome, failure) -> failure != null || outcome == Auditor.Outcome.SKIPPED
                        ? audits.clear(source.get(), page.readAt(), asOf)
                        : Uni.createFrom().voidItem());
    }
}
