package dev.lintel.protocols.verify;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Gate;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** The threads and the memory that the provers of all chains share, fairly between their readers. */
public final class Workspace {
    private static final int THREADS = Math.max(2, Runtime.getRuntime().availableProcessors() / 2);
    private static final int OVERHEAD = 160;

    /** By hash. */
    final Cache<BigInteger, byte[]> preimages = Caffeine.newBuilder()
            .maximumWeight(Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 16))
            .<BigInteger, byte[]>weigher((hash, bytes) -> weightOf(bytes))
            .build();

    /** For what unfinished readings have fetched. */
    final FairShare room = new FairShare(Runtime.getRuntime().maxMemory() / 8);

    private final Executor threads = Threads.pool(THREADS, "lintel-evm");
    private final Gate turns = new Gate(THREADS, 1024, Duration.ofSeconds(15), why -> overloaded());

    /** A reader who leaves gives up their turn, so work of theirs that has not begun is dropped. */
    <T> Uni<T> run(Supplier<T> work) {
        return turns.run(() -> {
            CompletableFuture<T> task = CompletableFuture.supplyAsync(work, threads);
            return Uni.createFrom().completionStage(task).onCancellation().invoke(() -> task.cancel(false));
        });
    }

    static int weightOf(byte[] preimage) {
        return OVERHEAD + preimage.length;
    }

    static LintelException overloaded() {
        return Problem.OVERLOADED.because("The gateway is verifying too much at once.", Duration.ofSeconds(1));
    }
}
