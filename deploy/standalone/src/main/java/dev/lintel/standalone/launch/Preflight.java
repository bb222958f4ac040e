package dev.lintel.standalone.launch;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.rpc.RpcListener;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.settings.Limits;
import dev.lintel.settings.Settings;
import dev.lintel.settings.TextFiles;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import io.smallrye.mutiny.Multi;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Checks that are made before anything slow is started. */
public final class Preflight {
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private Preflight() {}

    public static void requireFreePorts(Settings settings) {
        requireFree(settings.host(), settings.port(), "--port");
        if (settings.tlsCert().isPresent()) {
            requireFree(settings.host(), settings.tlsPort(), "--tls-port");
        }
    }

    private static void requireFree(String host, int port, String option) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(InetAddress.getAllByName(host)[0], port));
        } catch (IOException e) {
            throw new Refusal(
                    String.valueOf(e.getMessage()).contains("in use")
                            ? "Port " + port + " is already in use. Stop what is using it, or choose another with "
                                    + option + "."
                            : "Cannot listen on " + Text.quote(host) + ", port " + port + ": " + TextFiles.reason(e)
                                    + ".");
        }
    }

    /**
     * Asks each endpoint for its chain, and gives what waits for the answers. One that is down is no reason to stop, since it may
     * come back. One on another chain is a mistake.
     */
    static Runnable beginChainCheck(Launch launch) {
        if (launch.settings().rpc().isEmpty()) {
            return () -> {};
        }
        CompletableFuture<Optional<LintelException>> wrong = CompletableFuture.supplyAsync(
                () -> firstOnAnotherChain(launch), task -> new Thread(task, "chain-check").start());
        return () -> wrong.join().ifPresent(endpoint -> {
            throw new Refusal(endpoint.detail());
        });
    }

    private static Optional<LintelException> firstOnAnotherChain(Launch launch) {
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        try {
            RpcPool pool = new RpcPool(vertx, Limits.rpc(launch.settings()), RpcListener.NONE);
            return Multi.createFrom()
                    .items(Stream.of(
                                    launch.chains().endpoints(), launch.chains().followEndpoints())
                            .distinct())
                    .onItem()
                    .transformToIterable(endpoints -> pool.nodes(endpoints).values())
                    .onItem()
                    .transformToUniAndMerge(node -> node.check(PATIENCE))
                    .onItem()
                    .transformToIterable(problems -> problems)
                    .filter(LintelException.of(Problem.WRONG_CHAIN))
                    .collect()
                    .first()
                    .await()
                    .asOptional()
                    .indefinitely();
        } finally {
            vertx.close();
        }
    }
}
