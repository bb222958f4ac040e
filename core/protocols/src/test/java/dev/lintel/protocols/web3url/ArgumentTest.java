package dev.lintel.protocols.web3url;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Percent;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArgumentTest {
    /** A type, a value of it, and how a URL writes that value. */
    record Sample(String type, Object value, String written) {}

    @Test
    void readsTheExamplesFromTheDiscussion() {
        assertThat(parse("uint64[]![1,3,5]")).isEqualTo(Values.of(number(1), number(3), number(5)));
        assertThat(parse("(string,uint256)!(a%2Cb,7)")).isEqualTo(Values.of("a,b", number(7)));
        assertThat(parse("uint8[2][2]![[1,2],[3,4]]"))
                .isEqualTo(Values.of(Values.of(number(1), number(2)), Values.of(number(3), number(4))));
    }

    @Test
    void tellsAnEmptyArrayFromEmptyStrings() {
        assertThat(parse("string[]![]")).isEqualTo(Values.of());
        assertThat(parse("string[]![,]")).isEqualTo(Values.of("", ""));
        assertThat(parse("string[1]![]")).isEqualTo(Values.of(""));
    }

    @Test
    void takesBracketsThatAClientEncodedAsStructure() {
        assertThat(parse("uint64%5B%5D!%5B1,3%5D")).isEqualTo(Values.of(number(1), number(3)));
        assertThat(parse("string[]![%5Ba%5D]")).isEqualTo(Values.of("[a]"));
    }

    @Test
    void findsNamesAtAnyDepth() {
        assertThat(Argument.parse("(address[],bool)!([a.eth,b.eth],true)", 16).names())
                .containsExactly(new Argument.Name("a.eth"), new Argument.Name("b.eth"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            uint8!256              | out of range
            int8!-129              | out of range
            uint8[2]![1]           | needs 2 members
            uint8[]![1,2           | expected ']'
            uint8[]![1]x           | nothing more
            (bool,bool)!(true)     | expected ','
            (string)!(a,b)         | expected ')'
            bytes2!0x01            | has 1 bytes
            fixed8x1!1             | Unknown type
            """)
    void namesWhatIsWrong(String argument, String cause) {
        assertThatThrownBy(() -> parse(argument))
                .matches(LintelException.of(Problem.BAD_URL))
                .hasMessageContaining(cause);
    }

    @Property(seed = "4804", tries = 500)
    void whatAUrlWritesIsWhatTheContractIsSent(@ForAll("samples") Sample sample) {
        Argument argument = Argument.parse(sample.type + "!" + sample.written, 16);
        TupleType<?> types = TupleType.of(sample.type);

        assertThat(argument.value()).isEqualTo(sample.value);
        assertThat(AbiDecoder.decode(types, AbiEncoder.encode(types, Values.of(argument.value()))))
                .isEqualTo(Values.of(sample.value));
    }

    @Property(seed = "4804", tries = 2000)
    void aDamagedArgumentIsRefusedCleanlyOrStillEncodes(@ForAll("samples") Sample sample, @ForAll Random random) {
        StringBuilder text = new StringBuilder(sample.type + "!" + sample.written);
        int at = random.nextInt(text.length());
        text.replace(
                at,
                at + random.nextInt(2),
                List.of("", ",", "(", ")", "[", "]", "%", "!", "9", "-").get(random.nextInt(10)));

        Throwable failure = catchThrowable(() -> {
            Argument argument = Argument.parse(text.toString(), 16);
            Map<Argument.Name, Address> addresses =
                    argument.names().distinct().collect(Collectors.toMap(name -> name, name -> Address.ZERO));
            AbiEncoder.encode(
                    TupleType.of(argument.type().getCanonicalType()), Values.of(argument.valueWith(addresses)));
        });

        assertThat(failure)
                .matches(thrown ->
                        thrown == null || LintelException.of(Problem.BAD_URL).test(thrown));
    }

    @Provide
    Arbitrary<Sample> samples() {
        return Arbitraries.longs().map(seed -> {
            Random random = new Random(seed);
            return maker(random, 3).apply(random);
        });
    }

    /** Chooses a type, and gives a maker of its values. */
    private static Function<Random, Sample> maker(Random shape, int depth) {
        int bits = 8 * (1 + shape.nextInt(32));
        return switch (shape.nextInt(depth == 0 ? 6 : 10)) {
            case 0 -> random -> plain("uint" + bits, new BigInteger(bits, random));
            case 1 ->
                random -> plain("int" + bits, new BigInteger(bits, random).subtract(BigInteger.TWO.pow(bits - 1)));
            case 2 -> random -> plain("bool", random.nextBoolean());
            case 3 -> random -> plain("address", new Address(bytes(random, 20).hex()));
            case 4 ->
                random -> bits % 16 == 0
                        ? plain("bytes" + bits / 8, bytes(random, bits / 8))
                        : plain("bytes", bytes(random, random.nextInt(40)));
            case 5 ->
                random -> {
                    String text = random.ints(1 + random.nextInt(5), 0, 10)
                            .mapToObj(List.of(",", "(", ")", "[", "]", "!", "%", "/", "é", "a")::get)
                            .collect(joining());
                    return new Sample("string", text, Percent.encode(text));
                };
            case 6, 7 -> arrayMaker(maker(shape, depth - 1), shape.nextInt(3));
            default -> {
                List<Function<Random, Sample>> members = Stream.generate(() -> maker(shape, depth - 1))
                        .limit(1 + shape.nextInt(3))
                        .toList();
                yield random -> {
                    List<Sample> parts =
                            members.stream().map(member -> member.apply(random)).toList();
                    return composite(parts.stream().map(Sample::type).collect(joining(",", "(", ")")), parts, "(", ")");
                };
            }
        };
    }

    private static Function<Random, Sample> arrayMaker(Function<Random, Sample> member, int fixedLength) {
        return random -> composite(
                member.apply(random).type + (fixedLength == 0 ? "[]" : "[" + fixedLength + "]"),
                Stream.generate(() -> member.apply(random))
                        .limit(fixedLength == 0 ? random.nextInt(3) : fixedLength)
                        .toList(),
                "[",
                "]");
    }

    private static Sample composite(String type, List<Sample> parts, String open, String close) {
        return new Sample(
                type,
                Values.from(parts.stream().map(Sample::value)),
                parts.stream().map(Sample::written).collect(joining(",", open, close)));
    }

    private static Sample plain(String type, Object value) {
        return new Sample(type, value, value.toString());
    }

    private static Bytes bytes(Random random, int size) {
        byte[] bytes = new byte[size];
        random.nextBytes(bytes);
        return Bytes.wrap(bytes);
    }

    private static Object parse(String argument) {
        return Argument.parse(argument, 16).value();
    }

    private static BigInteger number(long value) {
        return BigInteger.valueOf(value);
    }
}
