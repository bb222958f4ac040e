package dev.lintel.standalone.launch;

import dev.lintel.protocols.client.LintelClient;
import dev.lintel.service.wiring.LateFailures;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import io.vertx.core.logging.JULLogDelegateFactory;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Has a second core set the libraries up, while the first reads the options and the settings. */
public final class WarmUp {
    private WarmUp() {}

    /** Completes when a command may run. With {@code readsAChain}, it goes on to load what that takes. */
    public static CompletableFuture<Void> begin(boolean readsAChain) {
        // Vert.x would otherwise look for SLF4J with System.err muted, and the other thread could take that stream for
        // its own.
        System.setProperty("vertx.logger-delegate-factory-class-name", JULLogDelegateFactory.class.getName());
        CompletableFuture<Void> setUp = CompletableFuture.runAsync(WarmUp::setUpLibraries, WarmUp::aside);
        if (readsAChain) {
            aside(() -> {
                setUp.join();
                LintelClient.builder().build().close();
            });
        }
        return setUp;
    }

    private static void aside(Runnable task) {
        Thread thread = new Thread(task, "lintel-warm-up");
        thread.setDaemon(true);
        thread.start();
    }

    private static void setUpLibraries() {
        // Until Quarkus configures logging, records of every level are made and queued.
        Logger.getLogger("").setLevel(Level.WARNING);
        LateFailures.endHere();
        // No command propagates a context, and the first callback would otherwise load Quarkus's configuration for it.
        Infrastructure.clearInterceptors();
    }
}
