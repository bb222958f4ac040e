package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.FlatDirectory;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/** What freshness from state must give on any node. The gateway may be serving others too, but not at the same time. */
record StateStories(DevChain chain, Lintel gateway) {
    /** Several begin with bytes that are opcodes of the block's: H is BASEFEE, B is TIMESTAMP, and a colon is GASPRICE. */
    private static final List<String> FILES = List.of(
            "Hello, World",
            "<!doctype html><p>[ABC]",
            ":root { --a: [B] }",
            "@charset 'utf-8';",
            "BEGIN:VCALENDAR",
            "body { color: red }",
            "export const V = [Date.now()];",
            "{\"A\":[1]}",
            "# Ein Stück 🚀");

    enum Slip {
        VARIABLE_REMOVED,
        PROXIED_SOURCE_CHANGED,
        WELCOME_SOURCE_CHANGED,
        PROXY_MAPPING_REMOVED,
        READ_THROUGH_A_VIEWER
    }

    void aViewOfAFlatDirectoryCostsTwoCallsAfterAnUnrelatedBlock() {
        FlatDirectory directory = FlatDirectory.deploy(chain);
        Map<String, Bytes> files = new LinkedHashMap<>();
        IntStream.range(0, 12)
                .forEach(i -> files.put(
                        "/" + i + ".bin",
                        i < FILES.size()
                                ? Bytes.utf8(FILES.get(i))
                                : Bytes.concat(List.of(Bytes.fromHex("0x89"), Rig.noise(i, 5000)))));
        files.forEach(directory::write);
        LongSupplier view = () -> {
            long before = callsForReads();
            files.forEach((path, body) ->
                    assertThat(gateway.get(directory.site(), path).body()).isEqualTo(body));
            return callsForReads() - before;
        };

        gateway.level(chain);
        assertThat(view.getAsLong())
                .as("a first view, with the two calls for the mode")
                .isEqualTo(12 + 2);
        unrelatedBlock();
        assertThat(view.getAsLong()).as("the view that ties the pages").isPositive();
        unrelatedBlock();
        assertThat(view.getAsLong()).as("after an unrelated block").isEqualTo(2);
        assertThat(view.getAsLong()).as("within the block").isZero();

        files.put("/3.bin", Bytes.utf8("changed"));
        directory.write("/3.bin", files.get("/3.bin"));
        gateway.level(chain);
        assertThat(view.getAsLong()).as("after a change").isPositive();
        unrelatedBlock();
        assertThat(view.getAsLong()).as("after a change and another block").isEqualTo(2);
    }

    /** Brings a page to be a hit across blocks, and then changes what it read. */
    void isReusedUntil(Site site, String target, Runnable change) {
        String before = readAtTwoBlocks(site, target).text();
        unrelatedBlock();
        assertThat(gateway.get(site, target))
                .as(() -> inspect(site, target).toString())
                .hasToString("200 lintel; hit " + Text.quote(before));

        change.run();

        Reply after = gateway.level(chain).get(site, target);
        assertThat(after.status()).as("%s", after).isEqualTo(200);
        assertThat(after.text()).isNotEqualTo(before);
    }

    Reply readAtTwoBlocks(Site site, String target) {
        gateway.level(chain).get(site, target);
        unrelatedBlock();
        return gateway.get(site, target);
    }

    /** Gives the event. With {@code audited}, the page has a read set before it changes. */
    JsonNode aChangeWithNoEventIsFound(Slip slip, boolean audited) {
        Address shared = chain.deploy("SharedTexts");
        Address own = chain.deploy("Forgetful", "(address)", shared);
        Pages source = Pages.deploy(chain).set("/proxied", "old");
        chain.send(own, "setVariable(string)", "old");
        chain.send(own, "proxyTo(address)", source.address());
        chain.send(shared, "write(address,string,string)", own, "welcome", "old");
        Site site =
                new Site(chain.id, slip == Slip.READ_THROUGH_A_VIEWER ? chain.deploy("Viewer", "(address)", own) : own);
        String path = switch (slip) {
            case VARIABLE_REMOVED, READ_THROUGH_A_VIEWER -> "/variables";
            case PROXIED_SOURCE_CHANGED, PROXY_MAPPING_REMOVED -> "/proxied";
            case WELCOME_SOURCE_CHANGED -> "/welcome";
        };
        assertThat(gateway.level(chain).get(site, path).text()).contains("old");
        if (audited) {
            assertThat(awaitAudit(site, path).get("readSet").findValuesAsText("account"))
                    .contains(own.hex());
        }

        switch (slip) {
            case VARIABLE_REMOVED -> chain.send(own, "removeVariable()");
            case PROXIED_SOURCE_CHANGED -> source.put("/proxied", "new");
            case WELCOME_SOURCE_CHANGED -> chain.send(shared, "write(address,string,string)", own, "welcome", "new");
            case PROXY_MAPPING_REMOVED -> chain.send(own, "proxyTo(address)", Address.ZERO);
            case READ_THROUGH_A_VIEWER -> chain.send(own, "setVariable(string)", "new");
        }
        gateway.level(chain).get(site, path);

        JsonNode event = stateEvents(site, 1).get(0);
        assertThat(event.at("/data/paths")).hasToString("[\"" + path + "\"]");
        assertThat(gateway.get(site, path).text()).doesNotContain("old");
        assertThat(inspect(site, path).at("/unannounced/0/path").asText()).isEqualTo(path);
        return event;
    }

    /** Mines a block, and reads a page until it has been audited there. Gives what the cache then says of it. */
    JsonNode awaitAudit(Site site, String path) {
        String before = inspect(site, path).path("auditedAt").asText();
        unrelatedBlock();
        return Rig.eventually()
                .until(
                        () -> {
                            gateway.get(site, path);
                            return inspect(site, path);
                        },
                        cache -> !cache.path("auditedAt").asText().equals(before));
    }

    List<JsonNode> stateEvents(Site site, int count) {
        return gateway.events(
                "/v1/feeds/invalidations?limit=1000&contract=" + site.contract(),
                "oldest",
                event -> event.at("/data/reason").asText().equals("state"),
                count);
    }

    JsonNode inspect(Site site, String target) {
        return gateway.api("/v1/inspect?url=" + Percent.encode("web3://" + site + target))
                .json()
                .get("cache");
    }

    /** It has a transaction, and so pays a fee to the coinbase. */
    void unrelatedBlock() {
        chain.send(new DevChain.Tx(DevChain.OWNER, new Address("0x" + "77".repeat(20)), Bytes.EMPTY, BigInteger.ONE));
        gateway.level(chain);
    }

    private long callsForReads() {
        return (long) gateway.instances().stream()
                .mapToDouble(instance -> instance.metric(
                        "lintel_rpc_calls_seconds_count", "role=\"reads\"", "chain=\"" + chain.id + "\""))
                .sum();
    }
}
