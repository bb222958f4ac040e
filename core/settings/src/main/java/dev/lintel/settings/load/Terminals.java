package dev.lintel.settings.load;

import java.io.Console;
import java.util.Optional;

/** Finds the user's terminal. */
public final class Terminals {
    private Terminals() {}

    /** Empty if input or output is redirected. From JDK 22 there can be a console even then, and a method that says so. */
    public static Optional<Console> find() {
        return Optional.ofNullable(System.console()).filter(console -> {
            try {
                return Boolean.TRUE.equals(Console.class.getMethod("isTerminal").invoke(console));
            } catch (ReflectiveOperationException olderJdk) {
                return true;
            }
        });
    }
}
