package dev.lintel.protocols.abi;

import com.esaulpaugh.headlong.abi.ABIType;
import com.esaulpaugh.headlong.abi.ArrayType;
import com.esaulpaugh.headlong.abi.Tuple;
import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import java.lang.reflect.Array;
import java.math.BigInteger;
import java.util.Arrays;

/** Encodes {@link Values}, by turning them into the Java types that headlong takes for each ABI type. */
public final class AbiEncoder {
    private AbiEncoder() {}

    public static Bytes encode(TupleType<?> types, Values values) {
        @SuppressWarnings("unchecked") // Every tuple type takes a plain Tuple.
        TupleType<Tuple> plain = (TupleType<Tuple>) types;
        return Bytes.wrap(plain.encode((Tuple) adapt(types, values)).array());
    }

    private static Object adapt(ABIType<?> type, Object value) {
        if (value instanceof Values values) {
            return type instanceof TupleType<?> tuple ? tuple(tuple, values) : array((ArrayType<?, ?, ?>) type, values);
        }
        if (value instanceof BigInteger number) {
            return switch (type.typeCode()) {
                case ABIType.TYPE_CODE_INT -> (Object) number.intValueExact();
                case ABIType.TYPE_CODE_LONG -> (Object) number.longValueExact();
                default -> number;
            };
        }
        if (value instanceof Address address) {
            return com.esaulpaugh.headlong.abi.Address.wrap(address.checksummed());
        }
        return value instanceof Bytes bytes ? bytes.toArray() : value;
    }

    private static Tuple tuple(TupleType<?> type, Values values) {
        Object[] members = new Object[values.members().size()];
        Arrays.setAll(members, i -> adapt(type.get(i), values.members().get(i)));
        return Tuple.from(members);
    }

    private static Object array(ArrayType<?, ?, ?> type, Values values) {
        Object array = Array.newInstance(
                type.clazz().getComponentType(), values.members().size());
        for (int i = 0; i < values.members().size(); i++) {
            Array.set(array, i, adapt(type.getElementType(), values.members().get(i)));
        }
        return array;
    }
}
