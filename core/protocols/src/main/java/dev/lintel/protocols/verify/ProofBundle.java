package dev.lintel.protocols.verify;

import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.runtime.BoundedJson;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * All that it takes to work a page out from a block's hash. Nothing in it is believed but through that hash, except {@code url},
 * {@code chainId} and the registries, which say what it is a proof of.
 *
 * @param header in RLP
 * @param nodes of the state's tries, and any older headers that the page asks for
 * @param ens the registry that the page's names were looked up in, as {@code w3ns} is
 */
public record ProofBundle(
        int version,
        String url,
        ChainId chainId,
        long blockNumber,
        Bytes blockHash,
        Bytes header,
        List<Bytes> nodes,
        List<Bytes> code,
        @Nullable Address ens,
        @Nullable Address w3ns) {
    public static final int VERSION = 1;

    /** Of its nodes and code. Its JSON is a little over twice that. */
    public static final int MOST_BYTES = 16 << 20;

    private static final BoundedJson JSON =
            new BoundedJson(builder -> builder.enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION));

    /** Throws {@link Problem#BAD_REQUEST}, with what is wrong. */
    public static ProofBundle read(byte[] text) {
        JsonNode json;
        try {
            json = JSON.isJson(text) ? JSON.read(text) : MissingNode.getInstance();
        } catch (IOException tooManyValues) {
            throw malformed("it has too many values for its size");
        }
        if (!json.isObject()) {
            throw malformed("it is not one JSON object");
        }
        if (!json.has("version") && json.path("detail").isTextual()) {
            throw malformed("it is an error, which says "
                    + Text.quote(json.path("detail").asText()));
        }
        int version = member(
                json, "version", "a number", it -> Optional.of(it.intValue()).filter(any -> it.isInt()));
        if (version != VERSION) {
            throw malformed("it has version " + version + ", and this Lintel reads version " + VERSION);
        }
        return new ProofBundle(
                version,
                member(json, "url", "text", it -> Optional.ofNullable(it.textValue())),
                member(json, "chainId", "a chain's id", it -> ChainId.tryParse(it.asText())),
                member(
                        json,
                        "blockNumber",
                        "a number",
                        it -> Optional.of(it.longValue())
                                .filter(any -> it.isIntegralNumber() && it.canConvertToLong())),
                member(json, "blockHash", "hex", ProofBundle::bytes),
                member(json, "header", "hex", ProofBundle::bytes),
                member(json, "nodes", "a list of hex", ProofBundle::list),
                member(json, "code", "a list of hex", ProofBundle::list),
                registry(json, "ens"),
                registry(json, "w3ns"));
    }

    private static <T> T member(JsonNode json, String name, String expected, Function<JsonNode, Optional<T>> reader) {
        return reader.apply(json.path(name))
                .orElseThrow(() ->
                        malformed("its \"" + name + "\" " + (json.has(name) ? "is not " + expected : "is missing")));
    }

    private static @Nullable Address registry(JsonNode json, String name) {
        return json.hasNonNull(name) ? member(json, name, "an address", it -> Address.tryParse(it.asText())) : null;
    }

    private static Optional<Bytes> bytes(JsonNode hex) {
        return Bytes.tryHex(hex.asText());
    }

    private static Optional<List<Bytes>> list(JsonNode array) {
        return Optional.of(
                        array.valueStream().flatMap(hex -> bytes(hex).stream()).toList())
                .filter(all -> array.isArray() && all.size() == array.size());
    }

    private static LintelException malformed(String why) {
        return Problem.BAD_REQUEST.because("That is not a proof: " + why + ".");
    }
}
