package dev.lintel.settings.load;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** A reason not to go on that a sentence explains. It is shown without a stack trace. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    public static final int USAGE = 2;

    private final int exitCode;

    public Refusal(int exitCode, String sentence) {
        super(sentence, null, false, false);
        this.exitCode = exitCode;
    }

    public Refusal(String sentence) {
        this(1, sentence);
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

    public int exitCode() {
        return exitCode;
    }
}
