package dev.lintel.protocols.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodeTraitsTest {
    @ParameterizedTest
    @ValueSource(strings = {"3a", "5f40", "41", "42", "43", "44", "45", "48", "4a", "4b"})
    void eachOpcodeOfTheBlockCounts(String opcodes) {
        assertThat(traits(opcodes + "5ff3").readsBlock()).isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        the chain's id and the gas left            | 465af3                              | false
        in a push                                  | 60425ff3                            | false
        after the end                              | 5f5ff3 42                           | false
        after a JUMPDEST that nothing jumps to     | 5f5ff3 fe 5b425ff3                  | false
        after one that is jumped to                | 6005 56 fefe 5b425ff3               | true
        on the far side of a branch                | 36 6007 57 5f5ff3 5b425ff3          | true
        on its near side                           | 36 6007 57 425ff3 5b5f5ff3          | true
        where a function returns to                | 6007 6005 56 5b56 5b425ff3          | true
        behind a masked place                      | 6009 63ffffffff 16 56 5b425ff3      | true
        and not elsewhere for that mask            | 6009 63ffffffff 16 56 5b5f5ff3 5b42 | false
        anywhere, if a jump cannot be followed     | 5f35 56 fe 5b425ff3                 | true
        behind a loop that grows the stack         | 5b 5f 36 5f 57 425ff3               | true
        behind opcodes that move unknown words     | 5f5f5f e800 5b425ff3                | true
            but not where those must fail              | 5f5f5f e600 5b425ff3                | false
            by the selector of a block on Arbitrum     | 63a3b1b31d 60e01b 5ff3              | true
            or for a hash, by a shifted selector       | 6315a03d41 60e11b 5ff3              | true
        where the stack has run out                | 01 425ff3                           | false
        in a contract that it creates              | 5f5f5ff0 00 6080604052 425ff3       | true
        in one that it carries and cannot create   | 5f5ff3 6080604052 425ff3            | false
        """)
    void onlyAnOpcodeThatCanBeReachedCounts(String where, String code, boolean counts) {
        assertThat(traits(code).readsBlock()).as(where).isEqualTo(counts);
    }

    @Property(seed = "1", tries = 500)
    void textThatIsStoredAsCodeDependsOnNothingAndCannotChange(
            @ForAll @StringLength(min = 1, max = 400) @CharRange(from = ' ', to = '~') String text) {
        assertThat(CodeTraits.of(Bytes.utf8(text)))
                .isEqualTo(new CodeTraits(false, false, false, false, Optional.empty()));
    }

    @Test
    void binaryFilesThatAreStoredAsCodeAreHardlyEverTakenForPrograms() {
        Random random = new Random(1);
        assertThat(Stream.generate(() -> {
                            byte[] chunk = new byte[2000];
                            random.nextBytes(chunk);
                            return Bytes.wrap(chunk);
                        })
                        .limit(5000)
                        .filter(chunk -> CodeTraits.of(chunk).readsBlock())
                        .count())
                .isLessThan(10);
    }

    @Property(seed = "1", tries = 2000)
    void anyBytesAreRead(@ForAll @Size(max = 200) byte[] code) {
        Bytes startsWithTheTime =
                Bytes.concat(List.of(Bytes.fromHex("0x36600757425ff35b5f5f5f5f5f5f"), Bytes.wrap(code)));

        assertThat(CodeTraits.of(startsWithTheTime).readsBlock()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "'', true",
        "5f5ff3, false",
        "475ff3, true",
        "5fff, true",
        "5f5f5f5f5f5ff4, true",
        "5f5f5f5f5f5ffa, false"
    })
    void anAccountIsWatchedIfItCanChangeWithItsStorageUnread(String code, boolean mayChange) {
        assertThat(traits(code).mayChange()).isEqualTo(mayChange);
    }

    @Test
    void aDelegationNamesItsDelegate() {
        assertThat(traits("ef0100" + Address.STRANGER.hex().substring(2)))
                .isEqualTo(new CodeTraits(false, false, false, true, Optional.of(Address.STRANGER)));
    }

    private static CodeTraits traits(String hex) {
        return CodeTraits.of(Bytes.fromHex("0x" + hex.replace(" ", "")));
    }
}
