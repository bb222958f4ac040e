package dev.lintel.tests.toy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.site.SiteProtocol;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Browser;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.OwnKafka;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Services;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** Runs the packaged services with {@link SlotProtocol}'s classes, and the line that lists it, added to their class path. */
class SlotProtocolTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final OwnRedis REDIS = new OwnRedis();
    private static final OwnKafka KAFKA = new OwnKafka();
    private static final Path ADDED = Rig.unchecked(SlotProtocolTest::addedClassPath);
    private static final Lintel PIPELINE = start("pipeline");
    private static final Lintel LINTEL = start("functions").ready();

    private final Address counter = CHAIN.deploy("Counter");
    private final String host = counter + ".31337.slot.localhost";

    @AfterAll
    static void stop() {
        LINTEL.close();
        PIPELINE.close();
        KAFKA.close();
        REDIS.close();
        CHAIN.close();
    }

    @Test
    void isServedByHostAndByPathAndClearedByItsOwnEvent() {
        assertThat(LINTEL.level(CHAIN).get(host, "/0").text()).contains("<h1>0</h1>");
        assertThat(LINTEL.get("localhost", "/slot/" + counter + "/0").isHit()).isTrue();
        LINTEL.get(host, "/x").assertProblem(400, "slot://contract");

        CHAIN.send(counter, "count()");

        assertThat(LINTEL.events(
                                "/v1/feeds/invalidations?contract=" + counter,
                                "oldest",
                                event -> event.at("/data/reason").asText().equals("event"),
                                1)
                        .get(0)
                        .at("/data/paths"))
                .hasToString("[\"/0\"]");
        assertThat(LINTEL.get(host, "/0").text()).contains("<h1>1</h1>");
    }

    @Test
    void isLinkedToByItsOwnPagesAndByOthers() {
        Pages other = Pages.deploy(CHAIN).set("/", "<a href=slot://" + counter + "/0>", "Content-Type: text/html");
        String root = "//" + host + ":" + LINTEL.port;

        assertThat(LINTEL.level(CHAIN).get(host, "/0").text()).contains("href='" + root + "/1'");
        assertThat(LINTEL.get("localhost", "/" + other.site() + "/").text())
                .isEqualTo("<a href=/slot/" + counter + ":31337/0>");
        assertThat(LINTEL.get("localhost", "/open?url=slot://" + counter + "/2").header("Location"))
                .isEqualTo(root + "/2");
    }

    @Test
    void isLinkedToByTheScriptInABrowser() {
        String home = "http://" + host + ":" + LINTEL.level(CHAIN).port;

        assertThat(Browser.run("browse-link.js", List.of(home + "/0", "slot://" + counter + "/3"))
                        .get("href")
                        .asText())
                .isEqualTo(home + "/3");
    }

    @Test
    void isInspected() {
        LINTEL.level(CHAIN).get(host, "/1");

        JsonNode found = LINTEL.get("localhost", "/v1/inspect?url=slot://" + counter + "/1")
                .json();

        assertThat(Stream.of("/url", "/mode", "/slot", "/cache/state")
                        .map(member -> found.at(member).asText()))
                .containsExactly("slot://" + counter + ":31337/1", "slot", "1", "hit");
    }

    private static Lintel start(String service) {
        Path application = Rig.ROOT.resolve("deploy/" + service + "/target/quarkus-app/quarkus-run.jar");
        return Services.start(
                Child.bareJava(
                        "--add-opens=java.base/java.lang=ALL-UNNAMED",
                        "-cp",
                        application + File.pathSeparator + ADDED,
                        "io.quarkus.bootstrap.runner.AotQuarkusEntryPoint"),
                Map.of(
                        "LINTEL_RPC",
                        "31337=" + CHAIN.url(),
                        "LINTEL_REDIS",
                        REDIS.url(),
                        "LINTEL_KAFKA",
                        KAFKA.address()));
    }

    private static Path addedClassPath() throws IOException, URISyntaxException {
        Path added = Rig.folder("toy");
        Path classes = Files.createDirectories(
                added.resolve(SlotProtocol.class.getPackageName().replace('.', '/')));
        try (Stream<Path> own = Files.list(
                Path.of(SlotProtocol.class.getResource("SlotProtocol.class").toURI())
                        .getParent())) {
            for (Path file : own.toList()) {
                Files.copy(file, classes.resolve(file.getFileName()));
            }
        }
        Files.writeString(
                Files.createDirectories(added.resolve("META-INF/services")).resolve(SiteProtocol.class.getName()),
                SlotProtocol.class.getName());
        return added;
    }
}
