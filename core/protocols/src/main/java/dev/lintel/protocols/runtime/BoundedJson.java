package dev.lintel.protocols.runtime;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NumericNode;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON from outside. As a tree, {@code [{},{},…]} takes thirty times the memory of its text, so each value is charged
 * what it will take, and reading stops once the tree would outgrow its allowance.
 */
public final class BoundedJson {
    /** What any text may take beyond the characters of its strings. It is some ten thousand values. */
    public static final long LEAST_ALLOWANCE = 1 << 20;

    private static final int TIMES_ITS_SIZE = 5;

    private final ObjectMapper mapper;

    /** The JSON is well formed so far, and has more values than there is room for. */
    public static final class TooManyValues extends StreamConstraintsException {
        private static final long serialVersionUID = 1;

        TooManyValues() {
            super("too many values for its size");
        }
    }

    /** {@code features} turns on whatever else the reader needs. */
    public BoundedJson(UnaryOperator<JsonMapper.Builder> features) {
        JsonFactory factory = JsonFactory.builder()
                // The size of a text is bounded by whoever received it, and one string can be nearly all of it.
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxStringLength(Integer.MAX_VALUE)
                        .build())
                .build();
        mapper = features.apply(JsonMapper.builder(factory).nodeFactory(new SharedBytes()))
                .build();
    }

    /** For making and writing JSON of our own. */
    public ObjectMapper mapper() {
        return mapper;
    }

    /** The tree may take a few times the size of the text. An empty text gives a missing node. */
    public JsonNode read(byte[] text) throws IOException {
        return read(fresh().createParser(text), LEAST_ALLOWANCE + (long) TIMES_ITS_SIZE * text.length);
    }

    /** {@code allowance} is in bytes, beyond the characters of the strings. */
    public JsonNode read(InputStream text, long allowance) throws IOException {
        return read(fresh().createParser(text), allowance);
    }

    /** Whether a text is one JSON value. No tree is made. */
    public boolean isJson(byte[] text) {
        try (JsonParser parser = fresh().createParser(text)) {
            return parser.nextToken() != null && parser.skipChildren().nextToken() == null;
        } catch (IOException notJson) {
            return false;
        }
    }

    /** A factory keeps thousands of the names that it has seen, however long, so each text gets one of its own. */
    private ObjectReader fresh() {
        return mapper.reader().with(mapper.getFactory().copy());
    }

    private JsonNode read(JsonParser source, long allowance) throws IOException {
        try (JsonParser parser = new Charging(source, allowance)) {
            return requireNonNullElse(mapper.<JsonNode>readTree(parser), MissingNode.getInstance());
        }
    }

    /** The sizes are those of the nodes and their collections, with compressed pointers. */
    private static final class Charging extends JsonParserDelegate {
        private static final int SLOT = 6;

        private long left;

        Charging(JsonParser source, long allowance) {
            super(source);
            left = allowance;
        }

        @Override
        public @Nullable JsonToken nextToken() throws IOException {
            JsonToken token = super.nextToken();
            left -= token == null ? 0 : sizeOf(token);
            if (left < 0) {
                throw new TooManyValues();
            }
            return token;
        }

        private int sizeOf(JsonToken token) throws IOException {
            return switch (token) {
                case START_OBJECT -> SLOT + 160;
                case START_ARRAY -> SLOT + 104;
                case FIELD_NAME -> 48;
                case VALUE_STRING -> SLOT + 60;
                case VALUE_NUMBER_INT -> getTextLength() <= 3 && SharedBytes.has(getIntValue()) ? SLOT : SLOT + 24;
                case VALUE_NUMBER_FLOAT -> SLOT + 64;
                case END_OBJECT, END_ARRAY -> 0;
                default -> SLOT;
            };
        }
    }

    /** NEAR writes each byte as a number, so those share their nodes. */
    private static final class SharedBytes extends JsonNodeFactory {
        private static final long serialVersionUID = 1;
        private static final IntNode[] BYTES =
                IntStream.range(0, 256).mapToObj(IntNode::new).toArray(IntNode[]::new);

        static boolean has(int number) {
            return number >= 0 && number < BYTES.length;
        }

        @Override
        public NumericNode numberNode(int number) {
            return has(number) ? BYTES[number] : super.numberNode(number);
        }
    }
}
