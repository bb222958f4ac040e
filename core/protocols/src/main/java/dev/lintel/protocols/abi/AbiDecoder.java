package dev.lintel.protocols.abi;

import com.esaulpaugh.headlong.abi.ABIType;
import com.esaulpaugh.headlong.abi.ArrayType;
import com.esaulpaugh.headlong.abi.TupleType;
import com.esaulpaugh.headlong.abi.UnitType;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * Decodes what a contract returned. Every length and offset is checked against the data before anything is allocated,
 * and offsets that point at the same bytes over and over cannot make the result much larger than the data.
 */
public final class AbiDecoder {
    private static final int WORD = 32;
    private static final int MAX_INFLATION = 4;

    private final Bytes data;
    private long budget;

    /** Tuples and arrays of a fixed size take no data of their own, so each word could be the core of a deep nest. */
    private long sequencesLeft;

    private AbiDecoder(Bytes data) {
        this.data = data;
        this.budget = (long) MAX_INFLATION * data.size() + 64 * 1024;
        this.sequencesLeft = budget / WORD;
    }

    public static Values decode(TupleType<?> types, Bytes data) {
        try {
            return (Values) new AbiDecoder(data).value(types, 0);
        } catch (Malformed malformed) {
            throw Problem.BAD_RETURN.because("The contract's answer does not decode as "
                    + Text.quote(types.getCanonicalType()) + ": " + malformed.getMessage() + ".");
        }
    }

    public static Optional<Values> tryDecode(TupleType<?> types, Bytes data) {
        try {
            return Optional.of(decode(types, data));
        } catch (LintelException malformed) {
            return Optional.empty();
        }
    }

    private Object value(ABIType<?> type, long at) {
        if (type instanceof TupleType<?> tuple) {
            return sequence(tuple.size(), tuple::get, at);
        }
        if (type instanceof ArrayType<?, ?, ?> array) {
            boolean counted = array.getLength() == ArrayType.DYNAMIC_LENGTH;
            int length = counted ? extent(at, "length") : array.getLength();
            long start = counted ? at + WORD : at;
            if (!AbiTypes.isByteString(array)) {
                return sequence(length, i -> array.getElementType(), start);
            }
            Bytes bytes = counted ? take(start, length) : take(start, WORD).slice(0, length);
            // A copy, or a few bytes that are kept would keep the whole answer in memory with them.
            return array.isString() ? bytes.text() : Bytes.wrap(bytes.toArray());
        }
        return scalar((UnitType<?>) type, take(at, WORD));
    }

    private Values sequence(int count, IntFunction<ABIType<?>> types, long start) {
        if (--sequencesLeft < 0) {
            throw new Malformed("it makes too many tuples and arrays for its " + data.size() + " bytes of data");
        }
        List<Object> members = new ArrayList<>();
        long head = start;
        for (int i = 0; i < count; i++) {
            ABIType<?> type = types.apply(i);
            members.add(value(type, type.isDynamic() ? start + extent(head, "offset") : head));
            head += headSize(type);
        }
        return new Values(members);
    }

    /** Only asked of a type that has just been decoded, so the result is within the data and cannot overflow. */
    private static long headSize(ABIType<?> type) {
        if (type.isDynamic() || AbiTypes.isByteString(type) || type instanceof UnitType) {
            return WORD;
        }
        if (type instanceof ArrayType<?, ?, ?> array) {
            return array.getLength() * headSize(array.getElementType());
        }
        long size = 0;
        for (ABIType<?> member : (TupleType<?>) type) {
            size += headSize(member);
        }
        return size;
    }

    private static Object scalar(UnitType<?> type, Bytes word) {
        BigInteger number = type.isUnsigned() ? word.unsigned() : word.signed();
        if (number.compareTo(type.minValue()) < 0 || number.compareTo(type.maxValue()) > 0) {
            throw new Malformed(word + " does not fit " + type.getCanonicalType());
        }
        return switch (type.typeCode()) {
            case ABIType.TYPE_CODE_BOOLEAN -> number.signum() != 0;
            case ABIType.TYPE_CODE_ADDRESS -> Address.ofWord(word);
            default -> number;
        };
    }

    private int extent(long at, String what) {
        BigInteger claimed = take(at, WORD).unsigned();
        if (claimed.compareTo(BigInteger.valueOf(data.size())) > 0) {
            throw new Malformed(
                    "the " + what + " " + claimed + " is larger than its " + data.size() + " bytes of data");
        }
        return claimed.intValue();
    }

    private Bytes take(long at, int length) {
        if (at + length > data.size()) {
            throw new Malformed(
                    "a length of " + length + " at byte " + at + " runs past its " + data.size() + " bytes of data");
        }
        budget -= length;
        if (budget < 0) {
            throw new Malformed("its offsets point at the same data too many times");
        }
        return data.slice((int) at, (int) at + length);
    }

    private static final class Malformed extends RuntimeException {
        private static final long serialVersionUID = 1;

        Malformed(String reason) {
            super(reason, null, false, false);
        }
    }
}
