package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.HookStage.NEAR;
import static dev.lintel.tests.rig.HookStage.RECEIVER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.reuse.CacheControl;
import dev.lintel.protocols.rpc.EndpointUrl;
import dev.lintel.tests.rig.Browser;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.NearStage;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class Web4Test {
    private static final Lintel LINTEL = NearStage.gateway();
    private static final String ALICE = "Cookie: web4_account_id=alice.near";

    @BeforeAll
    static void putFiles() {
        RECEIVER.answer(
                "/files/a%20b.css",
                response -> response.putHeader("Content-Type", "text/css")
                        .putHeader("Cache-Control", "immutable, max-age=9999999")
                        .putHeader("Set-Cookie", "a=b")
                        .end("a{}"));
        RECEIVER.answer(
                "/files/zipped",
                response -> response.putHeader("Content-Type", "text/plain")
                        .putHeader("Content-Encoding", "gzip")
                        .end(Buffer.buffer(Rig.gzip(new byte[] {'z'}).toArray())));
        RECEIVER.answer(
                "/files/absent",
                response -> response.setStatusCode(404)
                        .putHeader("Content-Type", "text/plain")
                        .end("no"));
        Stream.of("/first/ipfs/cid/index.html", "/first/ipfs/cid/gone.png", "/second/ipfs/cid/gone.png")
                .forEach(path -> RECEIVER.answer(path, 404));

        RECEIVER.answer(
                "/second/ipfs/cid/index.html",
                response -> response.putHeader("Content-Type", "text/html").end("from IPFS"));
        RECEIVER.answer(
                "/first/ipfs/cid/app.js",
                response -> response.putHeader("Content-Type", "application/javascript")
                        .end("run()"));
    }

    @AfterEach
    void restore() {
        NEAR.behave();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "static.near /",
                "static.near /app.js",
                "static.near /some/route",
                "person.near /html",
                "token.near /html",
                "app.near /kept",
                "app.near /untyped",
                "app.near /teapot",
                "app.near /unknown",
                "app.near /echo?a=1&a=2&b=%C3%A9+x&c",
                "app.near /caf%C3%A9",
                "app.near /relative",
                "app.near /remote",
                "app.near /retyped",
                "app.near /absent",
                "app.near /preload",
                "app.near /web4/contract/app.near/arguments?a=1&a=2&b.json=%7B%22c%22%3A%5B1%5D%7D&d=x",
                "app.near /web4/contract/app.near/greeting"
            })
    void answersAsWeb4NearDoes(String request) {
        String[] parts = request.split(" ", 2);
        Reply theirs = NearStage.reference("GET", parts[0], parts[1], null, ALICE);
        Reply ours = LINTEL.get(parts[0] + ".localhost", parts[1], ALICE);
        assertThat(List.of(ours.status(), ours.body(), ours.header("Content-Type")))
                .as("%s and %s", ours, theirs)
                .isEqualTo(List.of(theirs.status(), theirs.body(), theirs.header("Content-Type")));
        if (theirs.status() < 400) {
            assertThat(CacheControl.parse(ours.header("Cache-Control")).seconds("max-age"))
                    .isEqualTo(CacheControl.parse(requireNonNullElse(theirs.header("Cache-Control"), ""))
                            .seconds("max-age"));
        }
        assertThat(ours.header("Set-Cookie")).isNull();
    }

    @Test
    void aPageWithALifetimeIsAHitAndOneWithoutOrAnErrorIsNot() {
        assertThat(get("/kept?1").header("Cache-Status")).isEqualTo("lintel; fwd=uri-miss");
        int calls = NEAR.calls.size();
        Reply hit = get("/kept?1");
        assertThat(List.of(
                        hit.isHit(),
                        NEAR.calls.size(),
                        hit.header("Web3-Chain-Id"),
                        hit.header("Web3-Contract-Address"),
                        hit.header("Web3-Block-Number")))
                .containsExactly(true, calls, "near:mainnet", "app.near", "7");
        assertThat(LINTEL.api("/v1/inspect?url=web4://app.near/kept%3F1")
                        .json()
                        .at("/cache/state")
                        .asText())
                .isEqualTo("hit");
        LINTEL.post(
                "/v1/cache/purge",
                "{\"chainId\":\"near:mainnet\",\"contract\":\"app.near\",\"paths\":[\"/kept\"]}",
                LINTEL.authorization());
        assertThat(get("/kept?1").isHit()).isFalse();
        for (String path : List.of("/html", "/teapot", "/absent", "/preload-missing")) {
            assertThat(List.of(get(path).isHit(), get(path).isHit())).as(path).containsOnly(false);
        }
        assertThat(LINTEL.get("static.near.localhost", "/gone.png").status()).isEqualTo(404);
    }

    @Test
    void aPageMadeForOneAccountGoesToNoOneElse() {
        for (int round = 0; round < 3; round++) {
            Reply alice = get("/echo?who", ALICE);
            assertThat(List.of(
                            alice.json().at("/request/accountId").asText(),
                            alice.header("Cache-Control"),
                            alice.header("Vary")))
                    .containsExactly("alice.near", "private, max-age=600", "Cookie");
            assertThat(get("/echo?who").text()).doesNotContain("accountId");
            assertThat(get("/echo?who", "Cookie: web4_account_id=bob.near").text())
                    .contains("bob.near");
        }
        assertThat(get("/echo?who", ALICE + "; web4_account_id=tossed.near").text())
                .doesNotContain("accountId");
        Reply byPath = LINTEL.get("localhost", "/web4/app.near/echo?who", ALICE);
        assertThat(byPath.text()).contains("\"path\":\"/echo\"").doesNotContain("accountId");
        assertThat(byPath.header("Content-Security-Policy")).startsWith("sandbox");
    }

    @Test
    void allCallsForAPageAreAtOneBlock() {
        NEAR.calls.clear();
        get("/preload?pinned");
        assertThat(List.copyOf(NEAR.calls))
                .extracting(call -> call.at("/params/block_id").asText())
                .containsExactly("", "7", "7", "7");
    }

    @Test
    void aBodyTooLargeToCacheReachesEachOfSeveralReadersWhole() {
        Bytes large = Rig.noise(7, 18 << 20);
        RECEIVER.answer(
                "/files/large", response -> response.putHeader("ETag", "\"1\"").end(Buffer.buffer(large.toArray())));
        Promise<Void> release = NEAR.hold(call -> true);
        List<Future<Reply>> readers = IntStream.range(0, 3)
                .mapToObj(i -> LINTEL.request("GET", "app.near.localhost", "/large"))
                .toList();
        get("/web4/logout");
        release.complete();
        assertThat(readers)
                .allSatisfy(
                        reader -> assertThat(Rig.join(reader).body().sha256()).isEqualTo(large.sha256()));
    }

    @Test
    void aBrowserSeeksInALargeFileWhichIsNotFetchedAgainForThat() {
        int size = 20 << 20;
        ByteBuffer header = ByteBuffer.allocate(44)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put("RIFF".getBytes(UTF_8))
                .putInt(size + 36)
                .put("WAVEfmt ".getBytes(UTF_8))
                .putInt(16)
                .putShort((short) 1)
                .putShort((short) 1)
                .putInt(32768)
                .putInt(65536)
                .putShort((short) 2)
                .putShort((short) 16)
                .put("data".getBytes(UTF_8))
                .putInt(size);
        Bytes sound = Bytes.concat(List.of(Bytes.wrap(header.array()), Rig.noise(8, size)));
        RECEIVER.answer("/files/sound", response -> response.end(Buffer.buffer(sound.toArray())));
        RECEIVER.answer(
                "/files/player",
                response -> response.end(
                        "<audio src=sound onloadedmetadata='currentTime = 300' onseeked='document.title = [currentTime, duration]'></audio>"));

        assertThat(get("/sound", "Range: bytes=0-1").header("Content-Range")).isEqualTo("bytes 0-1/" + sound.size());
        int fetched = RECEIVER.at("/files/sound").size();

        assertThat(get("/sound", "Range: bytes=17000000-19000000").body())
                .isEqualTo(sound.slice(17_000_000, 19_000_001));
        assertThat(Browser.titles("^$", "http://app.near.localhost:" + LINTEL.port + "/player"))
                .containsExactly("300,320");
        assertThat(RECEIVER.at("/files/sound")).hasSize(fetched);
    }

    @Test
    void aRangeOfALargeFileThatMayNotBeKeptIsReadAgainAndNeverTorn() {
        Bytes large = Rig.noise(7, 18 << 20);
        RECEIVER.answer("/files/large", response -> response.end(Buffer.buffer(large.toArray())));
        assertThat(get("/large", "Range: bytes=-1000000").body()).isEqualTo(large.from(large.size() - 1_000_000));

        AtomicInteger version = new AtomicInteger();
        RECEIVER.answer(
                "/files/large",
                response -> response.end(Buffer.buffer(
                        Rig.noise(version.incrementAndGet(), 18 << 20).toArray())));
        get("/large", "Range: bytes=0-1").assertProblem(503, "changed while");
    }

    @Test
    void aBodyThatBreaksOffIsNeitherWholeNorKept() {
        RECEIVER.answer(
                "/files/broken",
                response ->
                        response.putHeader("Content-Length", "10").write("half").onComplete(sent -> response.reset()));
        get("/broken").assertProblem(502, "broke off");
        RECEIVER.answer("/files/broken", response -> response.end("mended"));
        assertThat(get("/broken").text()).isEqualTo("mended");
    }

    @Test
    void theGuardHoldsForAContractsUrlsAndNotForTheOperatorsGateways() throws IOException {
        RECEIVER.answer(
                "/ar/tx/a",
                response -> response.setStatusCode(302)
                        .putHeader("Location", "/ar/tx/b")
                        .end());
        RECEIVER.answer("/ar/tx/b", response -> response.end("from Arweave"));
        try (LintelClient guarded = LintelClient.builder()
                .near(Network.MAINNET, EndpointUrl.parse(NEAR.url()))
                .gateways(new StorageGateways(List.of(RECEIVER.url("/first")), List.of(RECEIVER.url("/ar"))))
                .build()) {
            assertThat(guarded.get("web4://app.near/arweave").text()).isEqualTo("from Arweave");
            RECEIVER.answer(
                    "/ar/tx/b",
                    response -> response.setStatusCode(302)
                            .putHeader("Location", NEAR.url())
                            .end());
            for (String path : List.of("/remote", "/preload", "/arweave", "/escape")) {
                assertThatThrownBy(() -> guarded.get("web4://app.near" + path))
                        .as(path)
                        .hasMessageContaining("was refused");
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"LINTEL_LIMITS_PRELOADS, 1, rounds of 1 URLs", "LINTEL_LIMITS_OUTBOUND_BODY, 4, limit of 4 bytes"})
    void theCommandKeepsToTheLimitsOnPreloads(String variable, String value, String cause) {
        Lintel.command(
                        Map.of(variable, value, "LINTEL_NEAR", "mainnet=" + NEAR.url()),
                        List.of("get", "web4://app.near/preload", "--allow-private-targets"))
                .assertExplains(63, cause);
    }

    @Test
    void eachFaultHasItsOwnError() {
        LINTEL.get("a--b.near.localhost", "/").assertProblem(400, "'a--b.near' is not a NEAR account");
        LINTEL.get("nobody.near.localhost", "/").assertProblem(404, "There is no NEAR account nobody.near");
        LINTEL.get("plain.near.localhost", "/")
                .assertProblem(400, "has no method 'web4_get'. Nor is there an app on web4.plain.near");
        LINTEL.get("app.testnet.localhost", "/").assertProblem(400, "No endpoint is configured for NEAR testnet");
        Map.of(
                        "/panic", "panicked with '<b>MethodResolveError(MethodNotFound)</b>'",
                        "/not-json", "not a JSON object, but 'oops'",
                        "/nothing", "none of status, body",
                        "/bad-status", "status must be",
                        "/for-ever", "limit of 5 rounds",
                        "/many", "of 32 URLs",
                        "/itself", "more than 4 deep",
                        "/web4/contract/app.near/arguments?a.json=%7B", "'a.json' must be JSON")
                .forEach((path, phrase) -> get(path).assertProblem(400, phrase));
        try (LintelClient direct = LintelClient.builder()
                .near(Network.MAINNET, EndpointUrl.parse(NearStage.nodeUrl()))
                .build()) {
            assertThatThrownBy(() -> direct.get("web4://app.near/web4/contract/plain.near/other"))
                    .matches(LintelException.of(Problem.REVERTED))
                    .hasMessageContaining("unreachable");
        }
        NEAR.answerHttp(503);
        get("/html").assertProblem(502, "for NEAR mainnet answered HTTP 503");
    }

    @Test
    void aViewCallIsMadeByPostOnTheApi() {
        assertThat(LINTEL.post("/v1/near/mainnet/view/app.near/arguments", "{\"n\":1.50}")
                        .text())
                .isEqualTo("{\"n\":1.50}");
        assertThat(LINTEL.api("/web4/contract/app.near/greeting").text()).isEqualTo("hello");
        LINTEL.post("/v1/near/mainnet/view/person.near/x", "").assertProblem(400, "person.near has no contract");
    }

    private static Reply get(String target, String... headers) {
        return LINTEL.get("app.near.localhost", target, headers);
    }
}
