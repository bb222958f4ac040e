package dev.lintel.protocols.failure;

import java.util.function.Predicate;

/** The {@code Web3-Verified} header, and the failure that stands for its "no". */
public final class Verdict {
    public static final String HEADER = "Web3-Verified";
    public static final String PROOF = "proof";
    public static final Predicate<Throwable> UNVERIFIABLE = LintelException.of(Problem.UNVERIFIABLE);

    private static final String OPENING = "The page cannot be verified, since ";

    private Verdict() {}

    /**
     * Only for what a node cannot bring about, since its own answer may then be served.
     *
     * @param reason Lintel's own words in ASCII, with no quotation marks
     */
    public static LintelException cannotVerify(String reason) {
        return Problem.UNVERIFIABLE.because(OPENING + reason + ".");
    }

    /** The header's value, from a failure that {@link #cannotVerify} made. */
    public static String no(Throwable unverifiable) {
        String sentence = ((LintelException) unverifiable).detail();
        return "no; reason=\"" + sentence.substring(OPENING.length(), sentence.length() - 1) + "\"";
    }
}
