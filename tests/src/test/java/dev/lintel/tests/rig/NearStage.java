package dev.lintel.tests.rig;

import static dev.lintel.tests.rig.HookStage.RECEIVER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.lintel.standalone.embedded.Ports;
import io.vertx.core.buffer.Buffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** fast-near with the tests' apps on it, behind {@link HookStage#NEAR}, and web4-near on the same node. */
public final class NearStage {

    private static final int REFERENCE_PORT = Ports.free();

    private static final String FORM =
            "<form method=post><input name=text value='héllo'><input name=web4_callback_url value=/echo>"
                    + "<button>Post</button><button name=web4_deposit value=1500000000000000000000000>Pay</button></form>";

    static {
        Map<String, String> pages = new HashMap<>();
        String files = RECEIVER.url("/files");
        Stream.of(
                        "/echo =",
                        "/caf%C3%A9 =",
                        "/preload+ =",
                        "/preload-missing+ =",
                        "/panic !",
                        "/html {'contentType':'text/html','body':'PHA+w6k=','status':null,'bodyUrl':null,'preloadUrls':[]}",
                        "/kept {'contentType':'png','body':[0,255],'cacheControl':'max-age=600'}",
                        "/untyped {'body':'eA==','status':201}",
                        "/teapot {'status':418,'contentType':'text/plain','body':'eA==','cacheControl':'max-age=600'}",
                        "/form {'contentType':'text/html','body':'"
                                + Base64.getEncoder().encodeToString(FORM.getBytes(UTF_8)) + "'}",
                        "/relative {'bodyUrl':'html'}",
                        "/remote {'bodyUrl':'" + files + "/a b.css'}",
                        "/retyped {'bodyUrl':'" + files + "/zipped','contentType':'text/html'}",
                        "/absent {'bodyUrl':'" + files + "/absent'}",
                        "/large {'bodyUrl':'" + files + "/large'}",
                        "/sound {'bodyUrl':'" + files + "/sound','contentType':'audio/wav'}",
                        "/player {'bodyUrl':'" + files + "/player','contentType':'text/html'}",
                        "/broken {'bodyUrl':'" + files + "/broken','cacheControl':'max-age=600'}",
                        "/arweave {'bodyUrl':'ar://tx/a'}",
                        "/escape {'bodyUrl':'ipfs://cid/%2e%2e/%2e%2e/api'}",
                        "/itself {'bodyUrl':'/itself'}",
                        "/preload {'preloadUrls':['/web4/contract/app.near/arguments?n.json=1','" + files
                                + "/zipped','/html']}",
                        "/preload-missing {'preloadUrls':['/web4/contract/nobody.near/x']}",
                        "/for-ever {'preloadUrls':['/web4/contract/app.near/greeting']}",
                        "/many {'preloadUrls':["
                                + IntStream.range(0, 33)
                                        .mapToObj(i -> "'/" + i + "'")
                                        .collect(joining(",")) + "]}",
                        "/not-json oops",
                        "/nothing {}",
                        "/bad-status {'status':'200'}")
                .map(line -> line.replace('\'', '"').split(" ", 2))
                .forEach(page -> pages.put(page[0], page[1]));
        Map<String, Object> accounts = Map.of(
                "app.near", account("scripted", pages),
                "app.testnet", account("scripted", pages),
                "static.near", account("web4-min", Map.of("web4:staticUrl", "ipfs://cid")),
                "person.near", account("", Map.of()),
                "web4.person.near", account("scripted", pages),
                "token.near", account("other", Map.of()),
                "web4.token.near", account("scripted", pages),
                "plain.near", account("other", Map.of()));
        String setup = Rig.JSON
                .valueToTree(Map.of(
                        "nodePort",
                        HookStage.NEAR_PORT,
                        "referencePort",
                        REFERENCE_PORT,
                        "gateway",
                        RECEIVER.url(""),
                        "accounts",
                        accounts))
                .toString();
        Path file = Rig.unchecked(() -> Files.writeString(Rig.folder("near").resolve("setup.json"), setup));
        new Child(
                        "fast-near",
                        List.of(
                                "node",
                                Rig.ROOT.resolve("tests/js/near-node.js").toString(),
                                file.toString()),
                        Map.of())
                .awaitOutput("started");
    }

    private NearStage() {}

    public static Lintel gateway() {
        return HookStage.LINTEL;
    }

    public static String nodeUrl() {
        return "http://127.0.0.1:" + HookStage.NEAR_PORT;
    }

    /** What web4-near answers. */
    public static Reply reference(String method, String account, String target, String body, String... headers) {
        String[] all = Stream.concat(Stream.of("X-App: " + account), Stream.of(headers))
                .toArray(String[]::new);
        return Rig.join(Reply.send(
                REFERENCE_PORT, method, "127.0.0.1", target, body == null ? null : Buffer.buffer(body), all));
    }

    private static Map<String, Object> account(String code, Map<String, String> storage) {
        return Map.of("code", code, "storage", storage);
    }
}
