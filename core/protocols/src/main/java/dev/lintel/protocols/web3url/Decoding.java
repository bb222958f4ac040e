package dev.lintel.protocols.web3url;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.esaulpaugh.headlong.abi.TupleType;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Header;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.resource.Percent;
import java.math.BigInteger;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How the bytes that a contract returned become a response. */
public sealed interface Decoding {
    /** One answer. {@code nextChunk} is the URL of the next chunk (ERC-7617), as the contract wrote it */
    record Decoded(int status, Headers headers, Bytes body, Optional<String> nextChunk) {
        static Decoded ok(Optional<String> contentType, Bytes body) {
            return new Decoded(
                    200,
                    contentType.map(type -> Headers.of("Content-Type", type)).orElse(Headers.NONE),
                    body,
                    Optional.empty());
        }

        static Decoded json(JsonNode body) {
            return ok(Optional.of("application/json"), Bytes.utf8(body.toString()));
        }
    }

    Decoded decode(Bytes returned);

    /** Whether the media type is not the contract's own word. */
    default boolean infersType() {
        return !(this instanceof Response || this instanceof DataUrl);
    }

    /** A phrase for people. */
    String describe();

    /** The answer is ABI-encoded bytes, which are the body. */
    record Content(Optional<String> contentType) implements Decoding {
        private static final TupleType<?> BYTES = TupleType.parse("(bytes)");

        static Bytes unwrap(Bytes returned) {
            return AbiDecoder.decode(BYTES, returned).bytes(0);
        }

        @Override
        public Decoded decode(Bytes returned) {
            return Decoded.ok(contentType, unwrap(returned));
        }

        @Override
        public String describe() {
            return "bytes" + contentType.map(type -> " as " + type).orElse("");
        }
    }

    /** {@code mime.dataurl}: the answer is ABI-encoded bytes that hold a data URL (RFC 2397). */
    record DataUrl() implements Decoding {
        private static final Pattern HEAD =
                Pattern.compile("data:([^,]{0,1000}?)(;base64)?,", Pattern.CASE_INSENSITIVE);

        @Override
        public Decoded decode(Bytes returned) {
            Bytes url = Content.unwrap(returned);
            Matcher head = HEAD.matcher(
                    ISO_8859_1.decode(url.slice(0, Math.min(url.size(), 1024)).view()));
            if (!head.lookingAt()) {
                throw invalid("it does not begin with data: and a media type");
            }
            Bytes data = Percent.decodeLeniently(url.from(head.end()));
            return Decoded.ok(Optional.of(mediaType(head.group(1))), head.group(2) == null ? data : base64(data));
        }

        private static String mediaType(String written) {
            String type = written.isEmpty()
                    ? "text/plain;charset=US-ASCII"
                    : written.startsWith(";") ? "text/plain" + written : written;
            if (!MediaTypes.isValid(type)) {
                throw invalid(Text.quote(type) + " is not a media type");
            }
            return type;
        }

        private static Bytes base64(Bytes data) {
            try {
                return Bytes.wrap(Base64.getDecoder().decode(data.text().replaceAll("\\s", "")));
            } catch (IllegalArgumentException e) {
                throw invalid("its data is not base64");
            }
        }

        private static LintelException invalid(String reason) {
            return Problem.BAD_RETURN.because("The contract's answer is not a data URL: " + reason + ".");
        }

        @Override
        public String describe() {
            return "data URL";
        }
    }

    /** {@code returns=()}: the answer, undecoded, as hex in a JSON array. */
    record RawJson() implements Decoding {
        @Override
        public Decoded decode(Bytes returned) {
            return Decoded.json(JsonNodeFactory.instance.arrayNode().add(returned.hex()));
        }

        @Override
        public String describe() {
            return "raw bytes in JSON";
        }
    }

    /** {@code returns=(types)}: the values, written as Ethereum's JSON-RPC writes them. */
    record Json(TupleType<?> types) implements Decoding {
        @Override
        public Decoded decode(Bytes returned) {
            return Decoded.json(toJson(AbiDecoder.decode(types, returned)));
        }

        private static JsonNode toJson(Object value) {
            JsonNodeFactory json = JsonNodeFactory.instance;
            if (value instanceof Values values) {
                return json.arrayNode()
                        .addAll(values.members().stream().map(Json::toJson).toList());
            }
            if (value instanceof BigInteger number) {
                return json.textNode(
                        (number.signum() < 0 ? "-0x" : "0x") + number.abs().toString(16));
            }
            if (value instanceof Boolean flag) {
                return json.booleanNode(flag);
            }
            return json.textNode(value instanceof Address address ? address.checksummed() : value.toString());
        }

        @Override
        public String describe() {
            return types.getCanonicalType() + " in JSON";
        }
    }

    /** ERC-5219: a status, a body and headers. The body is declared a string, but sites put any bytes in it. */
    record Response() implements Decoding {
        private static final TupleType<?> RESPONSE = TupleType.parse("(uint256,bytes,(string,string)[])");
        private static final String NEXT_CHUNK = "web3-next-chunk";

        @Override
        public Decoded decode(Bytes returned) {
            Values response = AbiDecoder.decode(RESPONSE, returned);
            List<Header> sent = response.list(2, Values.class).stream()
                    .map(pair -> new Header(pair.string(0), pair.string(1)))
                    .toList();
            // Taken before the headers are cleaned: to drop this one quietly would cut the body short.
            Optional<String> next = new Headers(sent).first(NEXT_CHUNK).filter(url -> !url.isEmpty());
            int status = response.number(0)
                    .min(BigInteger.valueOf(Integer.MAX_VALUE))
                    .intValue();
            return new Decoded(status, Headers.untrusted(sent).without(NEXT_CHUNK), response.bytes(1), next);
        }

        @Override
        public String describe() {
            return "ERC-5219 response";
        }
    }
}
