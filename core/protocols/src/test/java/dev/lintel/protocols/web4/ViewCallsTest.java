package dev.lintel.protocols.web4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.resource.PathQuery;
import org.junit.jupiter.api.Test;

class ViewCallsTest {
    @Test
    void refusesAnArgumentThatIsTooDeepToBePassedOn() {
        String deepest = "[".repeat(999) + "]".repeat(999);

        assertThat(arguments(deepest)).isEqualTo("{\"a\":" + deepest + "}");
        assertThatThrownBy(() -> arguments("[" + deepest + "]"))
                .isInstanceOf(LintelException.class)
                .hasMessage("The arguments are nested too deeply.");
    }

    @Test
    void refusesANumberWhoseExponentCannotBeHeld() {
        assertThat(arguments("1e999999999")).isEqualTo("{\"a\":1E+999999999}");
        assertThatThrownBy(() -> arguments("1e9999999999"))
                .isInstanceOf(LintelException.class)
                .hasMessage("The parameter 'a.json' must be JSON, not '1e9999999999'.");
    }

    @Test
    void showsAResultWithSuchANumberAsItIs() {
        Bytes result = Bytes.utf8("1e9999999999");

        assertThat(ViewCalls.show(result))
                .isEqualTo(new ViewCalls.Shown(200, "application/json; charset=utf-8", result));
    }

    private static String arguments(String json) {
        return ViewCalls.arguments(new Web4Url(
                        new AccountId("app.near"), new PathQuery("/web4/contract/app.near/get?a.json=" + json)))
                .text();
    }
}
