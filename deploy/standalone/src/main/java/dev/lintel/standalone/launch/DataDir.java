package dev.lintel.standalone.launch;

import dev.lintel.protocols.failure.Text;
import dev.lintel.settings.TextFiles;
import dev.lintel.settings.load.Refusal;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.function.Supplier;

/** The folder that a run keeps its state in. It is locked while in use, and the lock ends with the process. */
final class DataDir implements AutoCloseable {
    private static final String FORMAT = "1";

    private final Path path;
    private final FileChannel lock;

    private DataDir(Path path, FileChannel lock) {
        this.path = path;
        this.lock = lock;
    }

    static DataDir open(Path path) {
        try {
            Files.createDirectories(
                    path, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            FileChannel lock =
                    FileChannel.open(path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (lock.tryLock() == null) {
                lock.close();
                throw new Refusal("The data directory " + path
                        + " is in use by another Lintel. Stop that one, or choose another with --data-dir.");
            }
            DataDir dir = new DataDir(path.toRealPath(), lock);
            String format = dir.keep("format", () -> FORMAT);
            if (!format.equals(FORMAT)) {
                dir.close();
                throw new Refusal("The data directory " + path + " has format " + Text.quote(format)
                        + ", and this Lintel reads only format " + FORMAT + ".");
            }
            return dir;
        } catch (IOException e) {
            throw new Refusal("Cannot use the data directory " + path + ": " + TextFiles.reason(e) + ".");
        }
    }

    Path resolve(String name) {
        return path.resolve(name);
    }

    /** The random text in a file, which is made on first use. */
    String secret(String name) {
        return keep(name, () -> {
            byte[] random = new byte[24];
            new SecureRandom().nextBytes(random);
            return HexFormat.of().formatHex(random);
        });
    }

    private String keep(String name, Supplier<String> initial) {
        Path file = resolve(name);
        try {
            if (!Files.exists(file) || Files.readString(file).isBlank()) {
                // A temporary file is readable by its owner alone, and the move leaves no half-written one after a
                // crash.
                Files.move(
                        Files.writeString(Files.createTempFile(path, name, null), initial.get() + "\n"),
                        file,
                        StandardCopyOption.ATOMIC_MOVE);
            }
            return Files.readString(file).strip();
        } catch (IOException e) {
            throw new Refusal("Cannot use " + file + ": " + TextFiles.reason(e) + ".");
        }
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
