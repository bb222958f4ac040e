package dev.lintel.service.internals;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InternalsCheckTest {
    @Test
    void passesOnTheVersionsThatLintelIsBuiltWith() {
        assertThat(catchThrowable(() -> InternalsCheck.require(Class::forName))).isNull();
    }

    @ParameterizedTest
    @CsvSource({
        "ConnectionBase, channel can be reached",
        "Http1xServerConnection, channel can be reached",
        "VertxHttpResponseEncoder, response encoder",
        "HeadersMultiMap, request headers",
        "NoStackTraceThrowable, stack trace",
        "VertxHttpRecorder, connections in memory"
    })
    void refusesWhenAClassIsGoneOrIsSomethingElse(String changed, String named) {
        assertThatThrownBy(() ->
                        InternalsCheck.require(name -> Class.forName(name.endsWith(changed) ? name + "Gone" : name)))
                .hasMessageContaining(named);
        assertThatThrownBy(() ->
                        InternalsCheck.require(name -> name.endsWith(changed) ? String.class : Class.forName(name)))
                .hasMessageContaining(named);
    }
}
