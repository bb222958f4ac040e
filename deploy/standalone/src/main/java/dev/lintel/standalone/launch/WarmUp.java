package dev.lintel.standalone.launch;

import dev.lintel.protocols.client.LintelClient;

/** Has a second core load what every command reads a chain with, while the first reads the options and the settings. */
public final class WarmUp {
    private WarmUp() {}

    public static void begin() {
        Thread thread = new Thread(() -> LintelClient.builder().build().close(), "lintel-warm-up");
        thread.setDaemon(true);
        thread.start();
    }
}
