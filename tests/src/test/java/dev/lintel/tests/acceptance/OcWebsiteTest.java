package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.tests.rig.Browser;
import dev.lintel.tests.rig.Stage;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A fixture that behaves as OCWebsite does, changed on chain while a browser reloads it. */
class OcWebsiteTest {
    @Test
    void eachKindOfChangeReachesTheBrowser() {
        Address proxy = CHAIN.deploy("ProxyPlugin");
        Address files = CHAIN.deploy("FilesPlugin");
        Address site = CHAIN.deploy("VersionedSite", "(address[])", Values.of(proxy, files));
        Address far = CHAIN.deploy("VersionedSite", "(address[])", Values.of(files));

        JsonNode seen = Browser.run(
                "browse-ocweb.js",
                Stream.of(
                                "http://" + site + ".31337.localhost:" + Stage.gateway().port,
                                CHAIN.url(),
                                site,
                                far,
                                files,
                                proxy)
                        .map(Object::toString)
                        .toList());

        assertThat(seen.get("steps").valueStream().map(JsonNode::asText))
                .containsExactly(
                        "upload: 200 first",
                        "append: 200 first second",
                        "query: 200 first second",
                        "compressed: 200 one stream in two chunks",
                        "old name: 404 ",
                        "new name: 200 first second",
                        "proxied: 200 far",
                        "proxied change: 200 farther",
                        "version: 200 version one");
        assertThat(seen.get("etags")).hasSize(2);
    }
}
