package dev.lintel.tests.rig;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.lintel.standalone.embedded.EmbeddedKafka;
import dev.lintel.standalone.embedded.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.logging.Logger;

/** A real Kafka broker in a process of its own, so that a test can kill and pause it. */
public final class OwnKafka implements AutoCloseable {
    private final Path dir = Rig.folder("kafka");
    private final int port = Ports.free();
    private final Map<String, String> overrides;
    private Child process;

    public OwnKafka() {
        this(Map.of());
    }

    OwnKafka(Map<String, String> overrides) {
        this.overrides = overrides;
        start();
    }

    public static void main(String... args) throws InterruptedException, IOException {
        Logger.getLogger("").setLevel(java.util.logging.Level.SEVERE);
        new EmbeddedKafka(
                        Path.of(args[0]),
                        Integer.parseInt(args[1]),
                        new ObjectMapper().readerForMapOf(String.class).readValue(args[2]))
                .start();
        System.out.println("started");
        Thread.currentThread().join();
    }

    public String address() {
        return "127.0.0.1:" + port;
    }

    public void start() {
        process = new Child(
                "broker",
                Child.java(
                        OwnKafka.class.getName(),
                        dir.toString(),
                        "" + port,
                        Rig.JSON.valueToTree(overrides).toString()),
                Map.of());
        process.awaitOutput("started");
    }

    public long pid() {
        return process.handle().pid();
    }

    /** kill -9. It stays down until it is started. */
    @Override
    public void close() {
        process.close();
    }
}
