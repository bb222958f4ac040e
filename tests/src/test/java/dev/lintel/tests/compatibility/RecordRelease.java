package dev.lintel.tests.compatibility;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Wallet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;

/** Is run by name, to write {@link Release}'s files from the built checkout that {@code -Dlintel.test.release} names. */
class RecordRelease {
    @Test
    void record() throws IOException {
        Path root = Path.of(System.getProperty("lintel.test.release"));
        Path data = Rig.folder("data");
        ObjectNode notes = Rig.JSON.createObjectNode();
        try (Anvil read = new Anvil(Release.READ);
                Anvil written = new Anvil(Release.WRITTEN)) {
            Esp esp = Esp.deploy(read);
            try (Lintel gateway =
                    Release.serve(root, data, read.url(), esp.registry().hex(), written)) {
                Files.createDirectories(Release.FOLDER);
                Files.write(Release.SURFACE, Surface.of(root, gateway));
                fill(gateway.level(read).level(written), esp, written, notes);
                gateway.process().handle().destroy();
                gateway.process().exitCode();
            }
        }
        Files.writeString(Release.NOTES, notes.toPrettyString() + "\n");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(Release.DATA_DIRECTORY))) {
            for (Path file : Surface.filesIn(data).toList()) {
                String name = data.relativize(file).toString();
                if (name.matches("format|api-token|instance-id|redis/appendonly.aof|kafka/.*")) {
                    zip.putNextEntry(new ZipEntry(name));
                    Files.copy(file, zip);
                }
            }
        }
    }

    private static void fill(Lintel gateway, Esp esp, Anvil written, ObjectNode notes) {
        Address publisher = esp.chain().account(1);
        String ledger = esp.ledgerOf(publisher);
        Rig.eventually()
                .until(() -> gateway.api(ledger).json().at("/history/complete").asBoolean());
        Hook hook =
                Hook.create(gateway, "http://127.0.0.1:1/", "'types':['royalty.paid'],'publisher':'" + publisher + "'");
        hook.call("PATCH", "", "{'status':'paused'}");
        Bytes point = Bytes.utf8("in demand");
        esp.register(point, publisher);
        String payment = esp.pay(point);
        hook.awaitDeliveries("pending");

        Pages pages = Pages.deploy(esp.chain());
        String feed = "/v1/feeds/invalidations?contract=" + pages.address();
        pages.clear("/before");
        gateway.events(feed, "oldest", event -> event.toString().contains("/before"), 1);
        String cursor = gateway.api(feed + "&after=oldest").json().get("next").asText();
        pages.clear("/after");
        gateway.events(feed, cursor, event -> event.toString().contains("/after"), 1);

        Wallet sender = Wallet.on(written);
        written.rpc("evm_setAutomine", false);
        Reply job = sender.submit(gateway, List.of(sender.sign(0, Release.CALLED, Bytes.utf8("call"))));
        Wallet.await(gateway, job, "pending");

        notes.put("registry", esp.registry().hex())
                .put("subscription", hook.id())
                .put("secret", hook.secret())
                .put("payment", payment)
                .put("ledger", ledger)
                .put("feed", feed + "&after=" + cursor)
                .put("sender", sender.address().hex())
                .put("job", job.header("Location"));
        notes.set("earned", gateway.api(ledger).json().get("earned"));
        notes.set("jobTransaction", job.json().at("/transactions/0/hash"));
        ObjectNode answers = notes.putObject("answers");
        Stream.of(
                        "/v1/subscriptions",
                        "/v1/subscriptions/" + hook.id() + "/deliveries",
                        ledger + "/payments",
                        ledger + "/data-points",
                        ledger + "/days")
                .forEach(target -> answers.set(
                        target, gateway.api(target, gateway.authorization()).json()));
    }
}
