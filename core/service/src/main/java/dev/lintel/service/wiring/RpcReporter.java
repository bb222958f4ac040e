package dev.lintel.service.wiring;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.rpc.RpcListener;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.settings.Limits;
import dev.lintel.settings.Settings;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jboss.logging.Logger;

/** Turns what happens on RPC endpoints into metrics and log lines. */
public final class RpcReporter implements RpcListener {
    private static final Logger LOG = Logger.getLogger("dev.lintel.rpc");

    private final MeterRegistry registry;
    private final String role;
    private final Map<ChainId, DailyRate> rates = new ConcurrentHashMap<>();

    private RpcReporter(MeterRegistry registry, String role) {
        this.registry = registry;
        this.role = role;
    }

    /** A pool of its own for a role: {@code reads}, {@code follower}, {@code ledger}, {@code relay}, {@code audit} or {@code probe}. */
    public static RpcPool pool(String role, Vertx vertx, Settings settings, MeterRegistry registry) {
        return new RpcPool(vertx, Limits.rpc(settings), new RpcReporter(registry, role));
    }

    /** Counts something odd about a chain that was got round. */
    public static void countOddity(MeterRegistry registry, ChainId chain, String kind) {
        registry.counter("lintel.chain.oddities", "chain", chain.toString(), "kind", kind)
                .increment();
    }

    @Override
    public void oddity(ChainId chain, String kind) {
        countOddity(registry, chain, kind);
    }

    @Override
    public void called(ChainId chain, String endpoint, String method, String outcome, Duration took) {
        Timer.builder("lintel.rpc.calls")
                .tags(
                        "role",
                        role,
                        "chain",
                        chain.toString(),
                        "endpoint",
                        endpoint,
                        "method",
                        method,
                        "outcome",
                        outcome)
                .register(registry)
                .record(took);
        rates.computeIfAbsent(chain, this::gauge).count();
    }

    @Override
    public void healthChanged(boolean healthy, String sentence) {
        LOG.logf(healthy ? Logger.Level.INFO : Logger.Level.WARN, "[%s] %s", role, sentence);
    }

    private DailyRate gauge(ChainId chain) {
        DailyRate rate = new DailyRate(() -> System.nanoTime() / 1_000_000);
        Gauge.builder("lintel.rpc.calls.per.day", rate::perDay)
                .tags("purpose", role, "chain", chain.toString())
                .register(registry);
        return rate;
    }
}
