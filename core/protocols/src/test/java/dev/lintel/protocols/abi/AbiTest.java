package dev.lintel.protocols.abi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.esaulpaugh.headlong.abi.Tuple;
import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AbiTest {
    @Test
    void nestingStopsAtTheLimit() {
        assertThat(AbiTypes.parse("uint" + "[]".repeat(16), 16).getCanonicalType())
                .startsWith("uint256[][]");
        for (String type :
                List.of("uint" + "[]".repeat(17), "(".repeat(17) + "bool" + ")".repeat(17), "(".repeat(5000))) {
            assertThatThrownBy(() -> AbiTypes.parse(type, 16))
                    .hasMessageContaining("nesting is deeper than the limit of 16");
        }
    }

    @Test
    void aVeryLongArrayLengthIsRefused() {
        assertThatThrownBy(() -> AbiTypes.parse("uint[" + "1".repeat(16_000) + "]", 16))
                .hasMessageContaining("Invalid type");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "uint7",
                "bytes33",
                "bytes0",
                "function",
                "decimal",
                "()",
                "(())[9]",
                "bool[0]",
                "bool[01]",
                "bool[a]",
                "(bool,)",
                "bool[",
                "bool[99999999999]",
                "int 8"
            })
    void refusesATypeThatErc6860DoesNotHave(String type) {
        assertThatThrownBy(() -> AbiTypes.parse(type, 16)).matches(LintelException.of(Problem.BAD_URL));
    }

    @Property(seed = "1", tries = 5000)
    void anyTypeTextIsRefusedCleanlyOrKeepsItsMeaning(@ForAll("typeTexts") String text) {
        try {
            assertThat(AbiTypes.parse(text, 16).getCanonicalType())
                    .isEqualTo(text.replaceAll("int(?![0-9])", "int256"));
        } catch (LintelException refusal) {
            assertThat(refusal.problem()).isEqualTo(Problem.BAD_URL);
        }
    }

    @Provide
    Arbitrary<String> typeTexts() {
        return Arbitraries.of(
                        "(", ")", ",", "[", "]", "[]", "[2]", "uint", "int8", "bytes", "bool", "(string)", "32", "0")
                .list()
                .ofMaxSize(6)
                .map(parts -> String.join("", parts));
    }

    @Test
    void decodesBytesLongerThanTwoMebibytes() {
        Values values = Values.of(Bytes.wrap(new byte[3 << 20]));
        TupleType<?> types = TupleType.parse("(bytes)");

        assertThat(AbiDecoder.decode(types, AbiEncoder.encode(types, values)).equals(values))
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"(bytes)", "(uint256[])", "(string[])"})
    void refusesALengthLargerThanTheData(String types) {
        assertThatThrownBy(() -> AbiDecoder.decode(TupleType.parse(types), words(32, Long.MAX_VALUE)))
                .hasMessageContaining("length 9223372036854775807 is larger");
    }

    @Test
    void refusesAHugeFixedArrayWithoutAllocatingIt() {
        assertThatThrownBy(() -> AbiDecoder.decode(TupleType.parse("(string[2000000000])"), words(32, 0)))
                .matches(LintelException.of(Problem.BAD_RETURN));
    }

    @Test
    void refusesOffsetsThatAllPointAtTheSameArray() {
        int members = 1000;
        long[] data = LongStream.concat(
                        LongStream.of(32, members),
                        LongStream.concat(
                                LongStream.generate(() -> 32L * members).limit(members),
                                LongStream.generate(() -> members).limit(members + 1)))
                .toArray();

        assertThatThrownBy(() -> AbiDecoder.decode(TupleType.parse("(uint256[][])"), words(data)))
                .hasMessageContaining("same data too many times");
    }

    @Test
    void refusesFarMoreArraysThanThereAreWords() {
        int members = 10_000;
        Bytes data = words(LongStream.concat(
                        LongStream.of(32, members), LongStream.generate(() -> 1).limit(members))
                .toArray());

        assertThat(AbiDecoder.decode(TupleType.parse("(uint8[1][1][1][1][])"), data)
                        .tuple(0)
                        .members())
                .hasSize(members);
        assertThatThrownBy(() -> AbiDecoder.decode(TupleType.parse("(uint8[1][1][1][1][1][])"), data))
                .hasMessageEndingWith("it makes too many tuples and arrays for its 320064 bytes of data.");
    }

    @Property(seed = "2", tries = 3000)
    void whateverHeadlongDecodesIsDecodedAlike(@ForAll("smallWords") long[] data, @ForAll("tuples") String text) {
        TupleType<Tuple> types = TupleType.parse(text);
        Optional<Values> ours = AbiDecoder.tryDecode(types, words(data));
        Tuple theirs;
        try {
            theirs = types.decode(words(data).view());
        } catch (RuntimeException malformed) {
            return;
        }
        assertThat(ours.map(values -> AbiEncoder.encode(types, values)))
                .contains(Bytes.wrap(types.encode(theirs).array()));
    }

    @Provide
    Arbitrary<long[]> smallWords() {
        return Arbitraries.of(0L, 0L, 1L, 2L, 32L, 32L, 64L, 96L, 300L)
                .array(long[].class)
                .ofMaxSize(8);
    }

    @Provide
    Arbitrary<String> tuples() {
        return Arbitraries.of(
                "(uint8,bool)",
                "(uint16[])",
                "(bytes,int8)",
                "((uint8,bytes32)[2],address)",
                "(uint64[][])",
                "((bytes,bool)[])",
                "(bytes[2])");
    }

    private static Bytes words(long... values) {
        ByteBuffer out = ByteBuffer.allocate(32 * values.length);
        for (int i = 0; i < values.length; i++) {
            out.putLong(32 * i + 24, values[i]);
        }
        return Bytes.wrap(out.array());
    }
}
