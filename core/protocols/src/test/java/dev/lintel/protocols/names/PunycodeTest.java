package dev.lintel.protocols.names;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.IDN;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PunycodeTest {
    @ParameterizedTest
    @CsvSource({
        "straße.eth, xn--strae-oqa.eth",
        "🚀🚀🚀.eth, xn--158haa.eth",
        "a.ελλάς.eth, a.xn--hxarsa0b.eth",
        "plain.eth, plain.eth"
    })
    void keepsWhatIdnaWouldMap(String name, String host) {
        assertThat(List.of(Punycode.toAscii(name), Punycode.toUnicode(host))).containsExactly(host, name);
    }

    @ParameterizedTest
    @ValueSource(strings = {"xn--", "xn--abc-", "xn--9", "xn--a_b", "xn--99999999999999999a", "xn---158haa"})
    void refusesAnyOtherSpelling(String label) {
        assertThatThrownBy(() -> Punycode.toUnicode(label + ".eth")).hasMessageContaining("not valid Punycode");
    }

    @Property(seed = "1", tries = 500)
    void agreesWithTheJdkWhereThatMapsNothing(
            @ForAll
                    @StringLength(min = 1, max = 10)
                    @CharRange(from = 'a', to = 'z')
                    @CharRange(from = 'а', to = 'я')
                    @CharRange(from = '一', to = '丳')
                    String label) {
        assertThat(Punycode.toAscii(label)).isEqualTo(IDN.toASCII(label));
        assertThat(Punycode.toUnicode(IDN.toASCII(label))).isEqualTo(label);
    }
}
