package dev.lintel.protocols.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BoundedJsonTest {
    private static final BoundedJson JSON = new BoundedJson(plain -> plain);

    @ParameterizedTest
    @ValueSource(strings = {"{}", "[]", "\"\"", "\"a\"", "-1", "256", "0.1", "[[]]", "{\"\":0}"})
    void aListOfTinyValuesIsRefusedLongBeforeItsEnd(String value) {
        assertThatThrownBy(() -> JSON.read(list(value, 1_000_000))).isInstanceOf(BoundedJson.TooManyValues.class);
    }

    @Test
    void soIsAnObjectOfTinyMembers() {
        byte[] text = IntStream.range(0, 1_000_000)
                .mapToObj(i -> "\"" + Integer.toString(i, 36) + "\":\"\"")
                .collect(joining(",", "{", "}"))
                .getBytes(UTF_8);
        assertThatThrownBy(() -> JSON.read(text)).isInstanceOf(BoundedJson.TooManyValues.class);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0",
                "255",
                "{\"address\":\"0x5fbdb2315678afecb367f032d93f642f64180aa3\",\"logIndex\":\"0x1\",\"removed\":false}"
            })
    void whatNodesReallySendIsRead(String value) throws IOException {
        assertThat(JSON.read(list(value, 200_000)).size()).isEqualTo(200_000);
    }

    @Test
    void aLongNameIsStillJson() throws IOException {
        String name = "n".repeat(40_000);
        assertThat(JSON.read(("{\"" + name + "\":1}").getBytes(UTF_8)).has(name))
                .isTrue();
    }

    @Test
    void aTextCanBeCheckedWithoutATree() {
        assertThat(JSON.isJson(list("{}", 1_000_000))).isTrue();
        assertThat(List.of("", "[{}", "{} {}", "[\"\\q\"]", "nope"))
                .noneMatch(text -> JSON.isJson(text.getBytes(UTF_8)));
    }

    private static byte[] list(String value, int count) {
        return ("[" + String.join(",", Collections.nCopies(count, value)) + "]").getBytes(UTF_8);
    }
}
