package dev.lintel.protocols.abi;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.chain.Bytes;
import java.util.List;
import java.util.Optional;

/** A function, error or event: its name and its parameter types. */
public final class Signature {
    private final String name;
    private final TupleType<?> parameters;
    private final Bytes topic;

    public Signature(String name, TupleType<?> parameters) {
        this.name = name;
        this.parameters = parameters;
        this.topic = Bytes.utf8(name + parameters.getCanonicalType()).keccak();
    }

    /** Reads a form such as {@code text(bytes32,string)}. */
    public static Signature parse(String text) {
        int open = text.indexOf('(');
        return new Signature(text.substring(0, open), TupleType.parse(text.substring(open)));
    }

    public String name() {
        return name;
    }

    public TupleType<?> parameters() {
        return parameters;
    }

    /** The first topic of a log, if this is an event. */
    public Bytes topic() {
        return topic;
    }

    public Bytes selector() {
        return topic.slice(0, 4);
    }

    public Bytes encode(Object... arguments) {
        return encode(Values.of(arguments));
    }

    public Bytes encode(Values arguments) {
        return Bytes.concat(List.of(selector(), AbiEncoder.encode(parameters, arguments)));
    }

    /** The arguments, if the data is a well-formed call of this function or instance of this error. */
    public Optional<Values> match(Bytes data) {
        return data.startsWith(selector()) ? AbiDecoder.tryDecode(parameters, data.from(4)) : Optional.empty();
    }

    @Override
    public String toString() {
        return name + parameters.getCanonicalType();
    }
}
