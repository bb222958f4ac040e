package dev.lintel.standalone.send;

import dev.lintel.protocols.failure.Text;
import dev.lintel.schemas.Json;
import dev.lintel.settings.TextFiles;
import dev.lintel.settings.load.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;

/** What a run that is killed leaves for the next, and the chain cannot tell it: which waiting transactions are its own, and which site it began to create. A file for each, which holds no secret and goes when its work is done. */
public final class Journal {
    /** The version of the files' format is in their folder's name. */
    private static final String FORMAT = "v1";

    private final Path folder;

    private Journal(Path folder) {
        this.folder = folder;
    }

    /** Where the XDG rules put state. */
    public static Path usualPlace() {
        return variable("XDG_STATE_HOME")
                .orElseGet(() -> variable("HOME")
                        .orElse(Path.of(System.getProperty("user.home")))
                        .resolve(".local/state"))
                .resolve("lintel");
    }

    public static Journal of(Path place, Account account) {
        return new Journal(place.resolve(FORMAT).resolve(account.chain() + "-" + account.address()));
    }

    /** Empty too for a file that was cut off. */
    <T> Optional<T> get(String name, Class<T> type) {
        try {
            return Optional.of(Json.read(Files.readString(folder.resolve(name)), type));
        } catch (IOException | IllegalArgumentException absent) {
            return Optional.empty();
        }
    }

    void put(String name, Record entry) {
        try {
            Path partial =
                    Files.writeString(Files.createDirectories(folder).resolve(name + ".partial"), Json.write(entry));
            Files.move(partial, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw cannotWrite(e);
        }
    }

    void remove(String name) {
        try {
            Files.deleteIfExists(folder.resolve(name));
        } catch (IOException e) {
            throw cannotWrite(e);
        }
    }

    private Refusal cannotWrite(IOException failure) {
        return new Refusal("Cannot keep this run's progress in " + Text.quote(folder.toString()) + ": "
                + TextFiles.reason(failure) + ". XDG_STATE_HOME names another place.");
    }

    private static Optional<Path> variable(String name) {
        return Optional.ofNullable(System.getenv(name))
                .filter(value -> !value.isEmpty())
                .map(Path::of);
    }
}
