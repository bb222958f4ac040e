package dev.lintel.settings.load;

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

    public int exitCode() {
        return exitCode;
    }
}
