package dev.lintel.tests.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Image;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The container file's steps, followed with no container. */
@Alongside
class ImageTest {
    @Test
    void theFunctionsServeAPageWithTheClassesThatTheRehearsalArchived() throws IOException {
        Path loaded = Rig.folder("classes").resolve("loaded.log");
        try (Anvil chain = new Anvil(31337);
                OwnRedis redis = new OwnRedis();
                Lintel functions = new Image("deploy/functions")
                        .start(Map.of(
                                "LINTEL_REDIS",
                                redis.url(),
                                "LINTEL_RPC",
                                "31337=" + chain.url(),
                                "JDK_JAVA_OPTIONS",
                                "-Xlog:class+load:file=" + loaded))) {
            Pages pages = Pages.deploy(chain).set("/", "home");

            assertThat(functions.ready().get(pages.site(), "/").text()).isEqualTo("home");
        }

        assertThat(Files.readAllLines(loaded))
                .anyMatch(line -> line.contains(".site.SiteRoute source: shared objects file"));
    }
}
