package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.HookStage.NEAR;
import static dev.lintel.tests.rig.HookStage.RECEIVER;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.tests.rig.Browser;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.NearStage;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** fast-near runs no transactions, so access keys, block hashes and outcomes are answered here, in nearcore's forms. */
class Web4WritesTest {
    private static final Lintel LINTEL = NearStage.gateway();
    private static final String HOST = "app.near.localhost";
    private static final String POST = "/web4/contract/app.near/post";
    private static final String KEY =
            "ed25519:99eUso3aSbE9tqGSTXzo3TLfKb9RkMTURrHKQ1K7Zh3StnzFNUx8FKCPPPPpR479qsw5zv2WNBKmgiz7WqgAJfM";
    private static final String BLOCK = "1thX6LZfHDZZKUs92febYZhYRcXddmzfzF2NvTkPNE";
    private static final String ACCOUNT = "Cookie: web4_account_id=alice.near";
    private static final String WITH_KEY = ACCOUNT + "; web4_private_key=" + KEY;
    private static final String FORM = "Content-Type: application/x-www-form-urlencoded";

    private final Queue<String> outcomes = new ConcurrentLinkedQueue<>();
    private volatile String permission =
            "{'FunctionCall':{'allowance':null,'receiver_id':'app.near','method_names':[]}}";

    @BeforeEach
    void standIn() {
        NEAR.calls.clear();
        NEAR.meddle(call -> !call.at("/params/request_type").asText().equals("call_function"), (call, node) -> {
            String reply = switch (call.get("method").asText()) {
                case "query" -> "'result':{'nonce':90000000000000,'permission':" + permission + "}";
                case "block" -> "'result':{'header':{'hash':'" + BLOCK + "'}}";
                default -> requireNonNullElse(outcomes.poll(), "'result':{'status':{'SuccessValue':'NDI='}}");
            };
            return Future.succeededFuture(
                    ((ObjectNode) Rig.json("{" + reply.replace('\'', '"') + "}")).set("id", call.get("id")));
        });
    }

    @AfterEach
    void restore() {
        NEAR.behave();
        assertThat(LINTEL.log()).doesNotContain(KEY.substring(8, 30));
    }

    @Test
    void theAppsKeySignsTheBytesThatNearApiJsWouldAndTakesTheNextNonceAfterARace() {
        outcomes.add(
                "'error':{'name':'HANDLER_ERROR','cause':{'name':'INVALID_TRANSACTION','info':{}},'code':-32000,'message':'Server error',"
                        + "'data':{'TxExecutionError':{'InvalidTxError':{'InvalidNonce':{'tx_nonce':90000000000001,'ak_nonce':90000000000004}}}}}");

        Reply reply = post(
                POST,
                "{\"text\":\"é\",\"web4_gas\":\"30000000000000\"}",
                WITH_KEY,
                "Origin: http://" + HOST + ":" + LINTEL.port);

        assertThat(List.of(reply.status(), reply.text())).containsExactly(200, "42");
        JsonNode theirs = Child.node(
                "near-sign.js",
                List.of(
                        "{'key':'%s','signer':'alice.near','receiver':'app.near','nonce':90000000000005,'blockHash':'%s','method':'post','args':'{\\'text\\':\\'\\u00e9\\'}','gas':'30000000000000'}"
                                .formatted(KEY, BLOCK)
                                .replace('\'', '"')));
        assertThat(sent()).hasSize(2).endsWith(theirs.get("signed").asText());
        assertThat(NEAR.calls.get(0).at("/params/public_key")).isEqualTo(theirs.get("publicKey"));
    }

    @Test
    void aFormGoesBackToItsCallbackAndAFailureIsExplained() {
        assertThat(post(POST, "a=1&web4_callback_url=%2Fdone%3Fx", WITH_KEY, FORM)
                        .header("Location"))
                .isEqualTo("/done?x");
        outcomes.add(
                "'result':{'status':{'Failure':{'ActionError':{'index':0,'kind':{'FunctionCallError':{'ExecutionError':'Smart contract panicked: no'}}}}}}");
        post(POST, "{}", WITH_KEY).assertProblem(400, "Smart contract panicked: no");
        post(POST, "web4_gas=lots", WITH_KEY, FORM).assertProblem(400, "web4_gas must be a whole number");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "text=h%C3%A9+x&empty=&web4_gas=5&web4_deposit=7",
                "a.b=1&a[c]=2&d[]=x&e=1&e=2",
                "l[1][n]=b&l[0][n]=a&m[]=1&m[]=2&big[21]=x"
            })
    void aFormBecomesTheCallThatWeb4NearMakesOfIt(String form) {
        Function<Reply, List<PathQuery.Parameter>> call = reply -> new PathQuery(reply.header("Location"))
                .parameters().stream()
                        .filter(it -> !it.name().equals("web4_callback_url"))
                        .toList();
        assertThat(call.apply(post(POST, form, ACCOUNT, FORM)))
                .hasSize(5)
                .isEqualTo(call.apply(NearStage.reference("POST", "app.near", POST, form, ACCOUNT, FORM)));
    }

    @Test
    void whatTheKeyMayNotSendGoesToTheWallet() {
        List<Reply> replies = new ArrayList<>(List.of(
                post(POST + "?web4_deposit=1", "{}", WITH_KEY),
                post("/web4/contract/token.near/post", "{}", WITH_KEY),
                post(POST, "{}", ACCOUNT + "; web4_private_key=ed25519:0"),
                post(POST, "{}", WITH_KEY, "Sec-Fetch-Site: same-site"),
                post(POST, "{}", WITH_KEY, "Origin: null"),
                post(POST, "{}", WITH_KEY, "Origin: http://evil.near.localhost:" + LINTEL.port),
                post(POST, "{}", WITH_KEY, "Referer: https://example.org/")));
        permission = "'FullAccess'";
        replies.add(post(POST, "{}", WITH_KEY));

        assertThat(replies)
                .allSatisfy(reply -> assertThat(reply.header("Location"))
                        .startsWith("/web4/sign?")
                        .endsWith("web4_callback_url=%2F"));
        assertThat(sent()).isEmpty();
        assertThat(post(POST, "{}").header("Location")).isEqualTo("/web4/login");
        Rig.join(Reply.send(LINTEL.port, "POST", "localhost", "/web4/app.near" + POST, Buffer.buffer("{}"), WITH_KEY))
                .assertProblem(403, "own host");
    }

    @Test
    void aCallbackStaysOnTheAppsOrigin() {
        for (String route : List.of(
                "login?",
                "logout?",
                "login/complete?account_id=a.near&",
                "sign?web4_contract_id=a.near&web4_method_name=m&")) {
            for (String callback : List.of(
                    "https://example.org/",
                    "//example.org",
                    "javascript:alert(1)",
                    "http://" + HOST + ":" + LINTEL.port + "@example.org/")) {
                LINTEL.get(HOST, "/web4/" + route + "web4_callback_url=" + Percent.encode(callback), ACCOUNT)
                        .assertProblem(400, "must stay on this app's origin");
            }
        }
        assertThat(Stream.of(
                                "/\\example.org",
                                "/.//example.org",
                                "https://" + HOST + ":" + LINTEL.port + "//example.org")
                        .map(callback -> LINTEL.get(HOST, "/web4/logout?web4_callback_url=" + Percent.encode(callback))
                                .header("Location")))
                .containsExactly("/%5Cexample.org", "/example.org", "/example.org");
        assertThat(LINTEL.get(HOST, "/web4/sign?web4_contract_id=a.near&web4_method_name=%22%3E%3Cscript%3E", ACCOUNT)
                        .text())
                .contains("&gt;&lt;script&gt;");
    }

    @Test
    void aUserLogsInSendsAndLogsOutInABrowser() {
        String wallet = Rig.read(Rig.ROOT.resolve("tests/js/test-wallet.js"))
                .replace("{{report}}", RECEIVER.url("/wallet/asked"));
        String manifest =
                ("{'version':'1','wallets':[{'id':'test','version':'1','name':'Test Wallet','icon':'data:,','description':'','website':'http://localhost','type':'sandbox',"
                                + "'executor':'" + RECEIVER.url("/wallet/code")
                                + "','permissions':{},'features':{'signInWithFunctionCallKey':true}}]}")
                        .replace('\'', '"');
        Map.of("/wallet/code", wallet, "/wallet/manifest", manifest)
                .forEach((path, body) -> RECEIVER.answer(
                        path,
                        response -> response.putHeader("Access-Control-Allow-Origin", "*")
                                .end(body)));

        JsonNode seen = Browser.run(
                "browse-web4.js",
                List.of(
                        "http://" + HOST + ":" + LINTEL.port,
                        "http://person.near.localhost:" + LINTEL.port,
                        Browser.screenshots()));

        assertThat(Stream.of("loggedIn", "loggedOut", "cookies")
                        .map(name -> seen.get(name).toString()))
                .containsExactly("\"alice.near\"", "null", "[]");
        assertThat(seen.get("shown").asText()).contains("{\"text\":\"héllo\"}", "1.5 NEAR");
        List<JsonNode> asked = RECEIVER.at("/wallet/asked").stream()
                .map(Receiver.Request::event)
                .toList();
        assertThat(asked).hasSize(2);
        assertThat(List.copyOf(NEAR.calls))
                .extracting(call -> call.at("/params/public_key"))
                .containsOnlyOnce(asked.get(0).at("/addFunctionCallKey/publicKey"));
        assertThat(sent()).hasSize(1);
        assertThat(asked.get(1).at("/actions/0/params"))
                .isEqualTo(Rig.json(
                        "{'methodName':'post','args':{'text':'héllo'},'gas':'300000000000000','deposit':'1500000000000000000000000'}"
                                .replace('\'', '"')));
    }

    private static List<String> sent() {
        return List.copyOf(NEAR.calls).stream()
                .filter(call -> RpcProxy.is(call, "broadcast_tx_commit"))
                .map(call -> call.at("/params/0").asText())
                .toList();
    }

    private static Reply post(String target, String body, String... headers) {
        return Rig.eventually()
                .until(
                        () -> Rig.join(Reply.send(LINTEL.port, "POST", HOST, target, Buffer.buffer(body), headers)),
                        reply -> reply.status() != 429);
    }
}
