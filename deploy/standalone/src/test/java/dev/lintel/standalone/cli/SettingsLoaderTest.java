package dev.lintel.standalone.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import dev.lintel.settings.load.SettingsLoader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsLoaderTest {
    private static final String FILE =
            "# A comment\r\n\r\n lintel.port = 9001\r\nlintel.data-dir=C:\\données\r\nlintel.rpc=base=http://127.0.0.1:1/a,5=ws://127.0.0.1:2\r\n";

    @TempDir
    Path dir;

    @ParameterizedTest
    @CsvSource({"UTF-8, false", "UTF-8, true", "UTF-16LE, true", "UTF-16BE, true"})
    void readsAFileAsEditorsSaveIt(String charset, boolean byteOrderMark) throws IOException {
        Launch launch = load(((byteOrderMark ? "\uFEFF" : "") + FILE).getBytes(charset), Map.of());

        assertThat(launch.settings().port()).isEqualTo(9001);
        assertThat(launch.settings().dataDir()).contains("C:\\données");
        assertThat(launch.chains().named()).containsExactly(ChainId.of(8453), ChainId.of(5));
    }

    @Test
    void anOptionWinsOverTheFile() throws IOException {
        Launch launch = load(FILE.getBytes(UTF_8), Map.of("lintel.port", "9002"));

        assertThat(launch.settings().port()).isEqualTo(9002);
        assertThat(launch.properties()).containsEntry("lintel.port", "9002");
    }

    @Test
    void aCommaOrDollarInAnOptionIsPartOfItsValue() {
        String endpoint = "1=http://127.0.0.1:1/a,b?key=$x";

        assertThat(SettingsLoader.load(Map.of("lintel.rpc", Options.escape(endpoint, true)))
                        .settings()
                        .rpc())
                .contains(List.of(endpoint));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            lintel.prot=1                  | Did you mean lintel.port?
            lintel.port                    | line 1 is not of the form
            lintel.port=eighty             | lintel.port cannot be 'eighty'
            lintel.port=70000              | from 1 to 65535
            lintel.limits.chunks=0         | lintel.limits.chunks cannot be '0'
            lintel.cache.memory=lots       | lintel.cache.memory cannot be 'lots'
            lintel.allow-private-targets=x | true or false
            lintel.max-staleness=600ms     | at least twice
            lintel.domain=http://a.example | no scheme
            lintel.rpc=http://h/?k=secret  | --rpc takes CHAIN=URL
            lintel.rpc=1=ftp://h/secret    | http, https, ws or wss
            lintel.ens=1=0x12              | not an address
            lintel.redis=localhost:6379    | redis://
            lintel.kafka=localhost         | HOST:PORT
            """)
    void explainsAWrongSetting(String line, String explanation) {
        assertThatThrownBy(() -> load(line.getBytes(UTF_8), Map.of()))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining(explanation)
                .message()
                .doesNotContain("secret", "SRCFG");
    }

    @Test
    void publishersCanBeGivenNoSubscriptionsButNotFewer() {
        String setting = "lintel.webhooks.for-publishers";

        assertThat(SettingsLoader.load(Map.of(setting, "0"))
                        .settings()
                        .webhooks()
                        .forPublishers())
                .isZero();
        assertThatThrownBy(() -> SettingsLoader.load(Map.of(setting, "-1")))
                .hasMessageContaining(setting + " cannot be '-1'");
    }

    @Test
    void refusesALegacyCodePageRatherThanGuess() {
        assertThatThrownBy(() -> load(FILE.getBytes(ISO_8859_1), Map.of())).hasMessageContaining("Save it as UTF-8");
    }

    @Test
    void theManualListsEverySettingAndNoOther() throws IOException {
        Stream<String> listed = Pattern.compile("(?m)^\\| `([a-z0-9.-]+)` \\|")
                .matcher(Files.readString(Path.of("../../docs/settings.md")))
                .results()
                .map(row -> "lintel." + row.group(1));

        assertThat(listed).containsExactlyInAnyOrderElementsOf(SettingsLoader.names());
    }

    private Launch load(byte[] file, Map<String, String> options) throws IOException {
        Map<String, String> all = new HashMap<>(options);
        all.put(
                "lintel.config",
                Files.write(dir.resolve("lintel.properties"), file).toString());
        return SettingsLoader.load(all);
    }
}
