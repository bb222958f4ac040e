package dev.lintel.standalone.launch;

import dev.lintel.protocols.client.LintelClient;
import io.vertx.core.logging.JULLogDelegateFactory;

/** Has a second core load what every command reads a chain with, while the first reads the options and the settings. */
public final class WarmUp {
    private WarmUp() {}

    public static void begin() {
        // Vert.x would otherwise look for SLF4J with System.err muted, and the other thread could take that stream for
        // its own.
        System.setProperty("vertx.logger-delegate-factory-class-name", JULLogDelegateFactory.class.getName());
        Thread thread = new Thread(() -> LintelClient.builder().build().close(), "lintel-warm-up");
        thread.setDaemon(true);
        thread.start();
    }
}
