package dev.lintel.protocols.web3url;

import dev.lintel.protocols.abi.AbiTypes;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Percent;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** The query of an auto-mode URL. Of each attribute the last one counts, and those with other names are ignored. */
final class AutoQuery {
    private final List<PathQuery.Parameter> parameters;
    private final int maxDepth;

    AutoQuery(PathQuery path, int maxDepth) {
        this.parameters = path.rawParameters();
        this.maxDepth = maxDepth;
    }

    /** {@code returns} wins over the {@code mime.*} attributes, and those over the type that the path implies. */
    Decoding decoding(Optional<String> impliedType) {
        return last("returns", "returnTypes")
                .map(PathQuery.Parameter::value)
                .filter(types -> !types.isEmpty())
                .map(this::returns)
                .or(() -> last("mime.content", "mime.type", "mime.dataurl")
                        .map(attribute -> mime(attribute, impliedType)))
                .orElse(new Decoding.Content(impliedType));
    }

    /** Whether it has an attribute that means something only in auto mode. */
    boolean namesADecoding() {
        return parameters.stream().anyMatch(parameter -> parameter.name().matches("returns|returnTypes|mime[.].*"));
    }

    Optional<Address> from() {
        return last("_from").map(from -> Address.tryParse(from.value()).orElseThrow(() -> invalid(from, "an address")));
    }

    BigInteger value() {
        return last("_value").map(value -> number(value, 256)).orElse(BigInteger.ZERO);
    }

    OptionalLong blockNumber() {
        return last("_blockNumber").stream()
                .filter(block -> !block.value().equals("latest"))
                .mapToLong(block -> number(block, 63).longValue())
                .findFirst();
    }

    private Decoding returns(String types) {
        return types.equals("()") ? new Decoding.RawJson() : new Decoding.Json(AbiTypes.parseList(types, maxDepth));
    }

    /** ERC-7087. */
    private static Decoding mime(PathQuery.Parameter attribute, Optional<String> impliedType) {
        if (attribute.name().equals("mime.dataurl")) {
            return new Decoding.DataUrl();
        }
        if (attribute.name().equals("mime.content")) {
            if (!MediaTypes.isValid(attribute.value())) {
                throw invalid(attribute, "a MIME type");
            }
            return new Decoding.Content(Optional.of(attribute.value()));
        }
        // The ERC makes an unknown extension an error. The public test suite lets the path's own extension stand in.
        String type = MediaTypes.ofExtension(attribute.value())
                .or(() -> impliedType)
                .orElseThrow(() -> invalid(attribute, "a known file extension"));
        return new Decoding.Content(Optional.of(type));
    }

    private static BigInteger number(PathQuery.Parameter attribute, int bits) {
        String text = attribute.value();
        if (text.matches("[0-9]+|0x[0-9a-fA-F]+")) {
            BigInteger number = text.startsWith("0x") ? new BigInteger(text.substring(2), 16) : new BigInteger(text);
            if (number.bitLength() <= bits) {
                return number;
            }
        }
        throw invalid(attribute, "a number of up to " + bits + " bits");
    }

    /** A plus stays a plus here, as in {@code image/svg+xml}. */
    private Optional<PathQuery.Parameter> last(String... names) {
        return parameters.stream()
                .filter(parameter -> List.of(names).contains(parameter.name()))
                .reduce((earlier, later) -> later)
                .map(parameter -> new PathQuery.Parameter(parameter.name(), Percent.decode(parameter.value())));
    }

    private static LintelException invalid(PathQuery.Parameter attribute, String expected) {
        return Problem.BAD_URL.because(
                attribute.name() + " must be " + expected + ", not " + Text.quote(attribute.value()) + ".");
    }
}
