package dev.lintel.settings;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.TextLines;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;

/** Reads a file as editors save it: UTF-8 with or without a byte-order mark, or UTF-16 with one. */
public final class TextFiles {
    private TextFiles() {}

    /** Each line is trimmed. */
    public static List<String> lines(Path file) throws IOException {
        return TextLines.of(Bytes.wrap(Files.readAllBytes(file)))
                .orElseThrow(() -> new IOException("it is not UTF-8. Save it as UTF-8"));
    }

    /** Says why a file could not be used, without the name of an exception class. */
    public static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or directory";
        }
        if (failure instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (failure instanceof FileAlreadyExistsException) {
            return "a file is in the way";
        }
        String reason = failure instanceof FileSystemException file ? file.getReason() : failure.getMessage();
        String text = requireNonNullElse(reason, "input/output error");
        return Character.toLowerCase(text.charAt(0)) + text.substring(1);
    }
}
