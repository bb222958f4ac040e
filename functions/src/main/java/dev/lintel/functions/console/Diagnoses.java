package dev.lintel.functions.console;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.service.diagnosis.ChainDiagnosis;
import dev.lintel.service.diagnosis.Diagnostics;
import dev.lintel.service.wiring.RpcReporter;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Optional;

/** What each chain's endpoints can do. They are examined when the status is first asked for, and seldom again. */
@Singleton
class Diagnoses {
    private static final Duration KEEP_SETTLED = Duration.ofHours(6);
    private static final Duration KEEP_UNSETTLED = Duration.ofMinutes(5);
    private static final Duration KEEP_FAILING = Duration.ofSeconds(15);
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private final Diagnostics diagnostics;
    private final AsyncCache<ChainId, ChainDiagnosis> found = Caffeine.newBuilder()
            .expireAfter(Expiry.<ChainId, ChainDiagnosis>writing((chain, it) -> keepFor(it)))
            .buildAsync();

    Diagnoses(Settings settings, ChainSettings chains, Vertx vertx, MeterRegistry registry) {
        this.diagnostics = new Diagnostics(settings, chains, RpcReporter.pool("probe", vertx, settings, registry));
    }

    /** Empty if the examination is slow. It goes on, and a later request has its result. */
    Uni<Optional<ChainDiagnosis>> of(ChainId chain) {
        return SharedAnswers.get(found, chain, () -> diagnostics.of(chain))
                .map(Optional::of)
                .ifNoItem()
                .after(PATIENCE)
                .recoverWithItem(Optional.empty());
    }

    private static Duration keepFor(ChainDiagnosis diagnosis) {
        if (!diagnosis.promises().reads()) {
            return KEEP_FAILING;
        }
        return diagnosis.settled() ? KEEP_SETTLED : KEEP_UNSETTLED;
    }
}
