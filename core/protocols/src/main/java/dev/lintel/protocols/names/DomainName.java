package dev.lintel.protocols.names;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import io.github.adraffy.ens.ENSNormalize;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Optional;

/** A name in its normal form (ENSIP-15). */
public final class DomainName {
    private static final int LONGEST_LABEL = 255;
    private static final int MOST_LABELS = 16;

    private final List<String> labels;

    private DomainName(List<String> labels) {
        this.labels = labels;
    }

    public static DomainName parse(String text) {
        if (!text.contains(".")) {
            throw Problem.BAD_URL.because(
                    Text.quote(text) + " is neither an address (0x and 40 hex digits) nor a domain name.");
        }
        List<String> labels;
        try {
            labels = List.of(ENSNormalize.ENSIP15.normalize(text).split("\\.", -1));
        } catch (RuntimeException invalid) {
            throw Problem.BAD_URL.because(Text.quote(text) + " is not a valid name: "
                    + Text.quote(String.valueOf(invalid.getMessage())) + ".");
        }
        if (labels.size() > MOST_LABELS
                || labels.stream().anyMatch(label -> Bytes.utf8(label).size() > LONGEST_LABEL)) {
            throw Problem.BAD_URL.because(
                    "A name can have " + MOST_LABELS + " labels of up to " + LONGEST_LABEL + " bytes each.");
        }
        return new DomainName(labels);
    }

    String suffix() {
        return labels.get(labels.size() - 1);
    }

    /** The name one level up. The last of these is the root, which has no labels. */
    Optional<DomainName> parent() {
        return labels.isEmpty() ? Optional.empty() : Optional.of(new DomainName(labels.subList(1, labels.size())));
    }

    /** ERC-137's namehash. */
    public Bytes node() {
        return parent().map(parent -> Bytes.concat(
                                List.of(parent.node(), Bytes.utf8(labels.get(0)).keccak()))
                        .keccak())
                .orElseGet(() -> Bytes.wrap(new byte[32]));
    }

    /** The DNS wire form that ENSIP-10 passes to resolvers. */
    Bytes wireForm() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (String label : labels) {
            byte[] bytes = label.getBytes(UTF_8);
            out.write(bytes.length);
            out.writeBytes(bytes);
        }
        out.write(0);
        return Bytes.wrap(out.toByteArray());
    }

    @Override
    public String toString() {
        return String.join(".", labels);
    }
}
