package dev.lintel.protocols.web3url;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.util.stream.Stream;

/** How a contract wants URLs turned into calls. */
public enum ResolveMode {
    AUTO("auto"),
    MANUAL("manual"),
    /** ERC-6944: through {@code request()} of ERC-5219. */
    RESOURCE_REQUEST("5219");

    private final String word;

    ResolveMode(String word) {
        this.word = word;
    }

    /** Reads the 32 bytes that {@code resolveMode()} returned. */
    static ResolveMode declaredAs(Bytes answer) {
        String word = answer.text().replaceFirst("\\x00+$", "");
        return Stream.of(values())
                .filter(mode -> mode.word.equals(word.isEmpty() ? AUTO.word : word))
                .findFirst()
                .orElseThrow(() -> Problem.BAD_RETURN.because("Unsupported resolve mode " + Text.quote(word) + "."));
    }

    /** The word by which a contract declares this mode. */
    public String word() {
        return word;
    }
}
