package dev.lintel.standalone.launch;

import dev.lintel.settings.TextFiles;
import dev.lintel.settings.load.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.apache.kafka.common.utils.Utils;

/** Stops what a run started, newest first, whether the run ends by itself or by a signal. */
public final class Teardown implements AutoCloseable {
    private final Deque<AutoCloseable> started = new ConcurrentLinkedDeque<>();

    public Teardown() {
        Runtime.getRuntime().addShutdownHook(new Thread(this::close, "teardown"));
    }

    public <T extends AutoCloseable> T add(T part) {
        started.push(part);
        return part;
    }

    public Path temporaryFolder() {
        try {
            Path folder = Files.createTempDirectory("lintel-");
            add(() -> Utils.delete(folder.toFile()));
            return folder;
        } catch (IOException e) {
            throw new Refusal("Cannot make a temporary folder: " + TextFiles.reason(e) + ".");
        }
    }

    @Override
    public synchronized void close() {
        for (AutoCloseable part = started.poll(); part != null; part = started.poll()) {
            try {
                part.close();
            } catch (Exception failure) {
                System.err.println("lintel: While stopping: " + failure);
            }
        }
    }
}
