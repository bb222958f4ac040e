package dev.lintel.protocols.abi;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Stream;

/**
 * The members of a tuple or an array. Each is a {@link BigInteger}, {@link Boolean}, {@link Address}, {@link Bytes},
 * {@link String} or another {@code Values}.
 */
public record Values(List<Object> members) {
    public Values {
        members = List.copyOf(members);
    }

    public static Values of(Object... members) {
        return new Values(List.of(members));
    }

    public static Values from(Stream<?> members) {
        return new Values(members.map(Object.class::cast).toList());
    }

    public BigInteger number(int index) {
        return (BigInteger) members.get(index);
    }

    public Address address(int index) {
        return (Address) members.get(index);
    }

    public Bytes bytes(int index) {
        return (Bytes) members.get(index);
    }

    public String string(int index) {
        return (String) members.get(index);
    }

    public boolean flag(int index) {
        return (Boolean) members.get(index);
    }

    public Values tuple(int index) {
        return (Values) members.get(index);
    }

    /** The member at an index, which is an array of the given type. */
    public <T> List<T> list(int index, Class<T> type) {
        return ((Values) members.get(index)).members.stream().map(type::cast).toList();
    }
}
