package dev.lintel.tests.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.store.redis.Keys;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.MostlyWaits;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/**
 * This build on the data directory of the last release. The chain of its ledger is gone, and the node there answers calls
 * alone, so nothing that is found can have been read again.
 */
@MostlyWaits
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ReleaseTest {
    private static final JsonNode NOTES = Rig.json(Rig.read(Release.NOTES));
    private static final Anvil WRITTEN = new Anvil(Release.WRITTEN);
    private static final RpcProxy READ = new RpcProxy(WRITTEN);
    private static Lintel gateway;

    @BeforeAll
    static void open() throws IOException {
        READ.meddle(any -> true, (call, honest) -> switch (call.get("method").asText()) {
            case "eth_chainId" -> RpcProxy.result(call, "0x" + Long.toHexString(Release.READ));
            case "eth_call" -> RpcProxy.result(call, "0x" + "00".repeat(32));
            default -> RpcProxy.error(call, -32603, "internal error");
        });
        WRITTEN.fund(new Address(note("sender")), BigInteger.TEN.pow(22));
        Path data = Rig.folder("data");
        try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(Release.DATA_DIRECTORY))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                Path file = data.resolve(entry.getName());
                Files.createDirectories(file.getParent());
                Files.copy(zip, file);
            }
        }
        // A feed that no one has touched for a week expires, and this one has lain since the release.
        Files.writeString(
                data.resolve("redis/appendonly.aof"),
                "*2\r\n$7\r\nPERSIST\r\n$" + Keys.FEED.length() + "\r\n" + Keys.FEED + "\r\n",
                StandardOpenOption.APPEND);
        gateway = Release.serve(Rig.ROOT, data, READ.url(), note("registry"), WRITTEN);
    }

    @AfterAll
    static void stop() {
        gateway.close();
        READ.close();
        WRITTEN.close();
    }

    @Test
    @Order(1)
    void theSubscriptionItsDeliveriesAndTheLedgerReadAsTheyDid() {
        assertThat(NOTES.get("answers")).hasSize(5);
        NOTES.get("answers")
                .forEachEntry((target, released) -> assertHolds(
                        target, gateway.api(target, gateway.authorization()).json(), released));
        assertThat(gateway.api(note("ledger")).json().get("earned").asText())
                .isEqualTo(note("earned"))
                .isNotEqualTo("0");
    }

    @Test
    void theWaitingDeliveryGoesOutUnderTheOldSecret() {
        try (Receiver receiver = new Receiver()) {
            Hook hook = new Hook(gateway, note("subscription"), note("secret"));

            hook.call("PATCH", "", "{'status':'active','url':'" + receiver.url("/") + "'}");

            Receiver.Request delivery = receiver.await("/", 1).get(0);
            assertThat(delivery.data("transactionHash")).isEqualTo(note("payment"));
            assertThat(delivery.isSignedWith(hook.secret())).isTrue();
            hook.awaitDeliveries("delivered");
            assertThat(hook.call("DELETE", "", null).status()).isEqualTo(204);
        }
    }

    @Test
    void theJobIsSentToANodeThatNeverSawIt() {
        Rig.eventually()
                .until(() ->
                        gateway.api(note("job")).json().get("status").asText().equals("mined"));
        assertThat(WRITTEN.rpc("eth_getTransactionReceipt", note("jobTransaction"))
                        .get("status")
                        .asText())
                .isEqualTo("0x1");

        WRITTEN.mine(70);
        Rig.eventually()
                .until(() ->
                        gateway.api(note("job")).json().get("status").asText().equals("finalized"));
    }

    @Test
    void theFeedGoesOnFromTheCursor() {
        assertThat(gateway.api(note("feed"))
                        .json()
                        .get("events")
                        .valueStream()
                        .filter(event -> event.at("/data/reason").asText().equals("event")))
                .extracting(event -> event.at("/data/paths").toString())
                .containsExactly("[\"/after\"]");
    }

    @Test
    void nothingThatWasOfferedHasGoneAndNothingMoreIsDemanded() throws IOException {
        List<String> released = Files.readAllLines(Release.SURFACE);
        Set<String> present = Surface.of(Rig.ROOT, gateway);

        assertThat(released)
                .filteredOn(line -> !present.contains(line) && !line.endsWith(Surface.DEMANDED))
                .as("gone")
                .isEmpty();
        assertThat(present)
                .filteredOn(line -> line.endsWith(Surface.DEMANDED) && !released.contains(line))
                .filteredOn(line -> released.stream().anyMatch(old -> old.startsWith(holderOf(line) + " ")))
                .as("newly demanded")
                .isEmpty();
    }

    /** The object, or the operation, that a demanded field or parameter is in. */
    private static String holderOf(String line) {
        return line.replaceFirst("(\\.| \\?)[^. ]+" + Surface.DEMANDED + "$", "");
    }

    /** A later release may add members. */
    private static void assertHolds(String where, JsonNode present, JsonNode released) {
        if (released.isObject()) {
            released.forEachEntry((member, value) -> assertHolds(where + "." + member, present.path(member), value));
        } else if (released.isArray()) {
            assertThat(present.size()).as(where).isEqualTo(released.size());
            IntStream.range(0, released.size())
                    .forEach(i -> assertHolds(where + "[" + i + "]", present.get(i), released.get(i)));
        } else {
            assertThat(present).as(where).isEqualTo(released);
        }
    }

    private static String note(String name) {
        return NOTES.required(name).asText();
    }
}
