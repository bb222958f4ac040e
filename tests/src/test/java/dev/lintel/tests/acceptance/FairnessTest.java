package dev.lintel.tests.acceptance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Abuser;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.MostlyWaits;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import java.io.IOException;
import java.net.Socket;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** What one client can do to the others, on the heap of a functions container. */
@MostlyWaits
class FairnessTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final Esp ESP = Esp.deploy(CHAIN);
    private static final Pages RELAYED = Pages.deploy(CHAIN);
    private static final Lintel LINTEL = new Lintel(
                    "JAVA_OPTS=-Xmx384m -XX:TieredStopAtLevel=1",
                    Abuser.BEHIND_A_PROXY,
                    "LINTEL_LIMITS_RELAY_RATE=5",
                    "LINTEL_RELAY_BACKLOG=100K",
                    "--allow-private-targets",
                    "--relay-allow=31337=" + RELAYED.address(),
                    "--esp=31337=" + ESP.registry(),
                    "--rpc=31337=" + CHAIN.url())
            .ready();

    @AfterAll
    static void stop() {
        assertThat(LINTEL.log()).doesNotContain("ERROR");
        LINTEL.close();
        CHAIN.close();
    }

    @Test
    void bodiesOfMillionsOfEmptyObjectsAreRefused() {
        Buffer body = Abuser.emptyObjects();
        assertThat(Rig.join(client("192.0.2.1").send(Abuser.JOBS, body)).status())
                .isEqualTo(413);

        List<Future<Reply>> atOnce = IntStream.range(0, 6)
                .mapToObj(i -> client("192.0.2.1" + i).send(Abuser.JOBS, body))
                .toList();

        assertThat(atOnce).extracting(reply -> Rig.join(reply).status()).isSubsetOf(413, 503);
        assertThat(LINTEL.isReady()).isTrue();
    }

    @Test
    void aStalledBodyHoldsUpNoOneAndIsDropped() throws IOException {
        try (Socket stalled = client("192.0.2.2").stall()) {
            client("192.0.2.3")
                    .post(Abuser.JOBS, Map.of("transactions", List.of("0x" + "00".repeat(1 << 20))))
                    .assertProblem(400, "transactions[0]");

            assertThat(new String(stalled.getInputStream().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.1 408")
                    .contains("bytes of the body arrived");
        }
    }

    @Test
    void aClientThatDoesNotReadItsLargePlanHoldsUpNoOther() throws IOException {
        Address owner = Wallet.on(CHAIN).address();
        String upload = Rig.JSON
                .valueToTree(Map.of(
                        "operation",
                        "wttp.put",
                        "from",
                        owner,
                        "site",
                        WttpSite.deploy(ESP, owner).address(),
                        "path",
                        "/large",
                        "body",
                        Rig.noise(1, 5 << 20).toArray()))
                .toString();
        try (Socket unread = client("192.0.2.20").ask("POST", "/v1/relay/31337/prepare", upload)) {
            assertThat(new String(unread.getInputStream().readNBytes(12), UTF_8))
                    .isEqualTo("HTTP/1.1 200");

            client("192.0.2.21")
                    .post(Abuser.JOBS, Map.of("transactions", List.of("0x" + "00".repeat(1 << 20))))
                    .assertProblem(400, "transactions[0]");
        }
    }

    @Test
    void aCrowdOnOnePageIsServedWhileAnotherSiteKeepsChanging() {
        Pages read = Pages.deploy(CHAIN).set("/", "calm", Pages.EVENTS);
        Pages noisy = Pages.deploy(CHAIN);
        LINTEL.level(CHAIN).awaitHit(read.site(), "/", "calm");
        HttpClient crowd = Rig.VERTX.createHttpClient(new PoolOptions().setHttp1MaxSize(1500));
        RequestOptions page = new RequestOptions()
                .setServer(SocketAddress.inetSocketAddress(LINTEL.port, "127.0.0.1"))
                .setHost(Lintel.hostOf(read.site()))
                .setURI("/");

        for (int round = 0; round < 5; round++) {
            noisy.clear("*");
            LINTEL.level(CHAIN);
            List<Future<Integer>> answers = IntStream.range(0, 1500)
                    .mapToObj(i -> crowd.request(page)
                            .compose(request -> request.send()
                                    .compose(response -> response.end().map(response.statusCode()))))
                    .toList();
            assertThat(answers.stream().map(Rig::join).distinct()).containsExactly(200);
        }
        Rig.join(crowd.close());
    }

    @Test
    void theAddressesOfOneNetworkShareALimit() {
        assertThat(statusesFrom("2001:db8:0:1::%x")).contains(429);
        assertThat(statusesFrom("2001:db8:1:%x::1")).containsOnly(400);
    }

    @Test
    void throwAwayKeysLeaveRoomForPublishers() {
        Abuser sybil = client("192.0.2.4");
        assertThat(sybil.subscribeWithNewKeys(100)).isBetween(100L, 400L);
        assertThat(sybil.subscriber(Bytes.utf8("a newcomer").keccak()).get().status())
                .isEqualTo(201);

        Supplier<Reply> newcomer =
                client("192.0.2.5").subscriber(Bytes.utf8("another").keccak());
        assertThat(newcomer.get().status()).isEqualTo(201);
        newcomer.get().assertProblem(409, "have funds");

        Supplier<Reply> funded = sybil.subscriber(Bytes.fromHex(Wallet.on(CHAIN).key()));
        assertThat(Stream.generate(funded).limit(20)).allMatch(reply -> reply.status() == 201);
        funded.get().assertProblem(409, "can have 20");
    }

    @Test
    void replaysThatReadALongHistoryRunIntoDebt() {
        Pages site = Pages.deploy(CHAIN);
        Hook watcher = Hook.create(
                LINTEL, "http://127.0.0.1:1/", "'types':['cache.invalidated'],'contract':'" + site.address() + "'");
        watcher.call("PATCH", "", "{'status':'paused'}");
        CHAIN.sendTogether(site.address(), Collections.nCopies(500, Pages.clearing(1)));
        Rig.eventually()
                .until(() -> watcher.call("GET", "/deliveries?limit=1000", null)
                                .json()
                                .get("deliveries")
                                .size()
                        == 500);
        Supplier<Reply> greedy = replayerAt("192.0.2.8");

        Reply refusal = Stream.generate(greedy)
                .limit(1000)
                .filter(reply -> reply.status() != 202)
                .findFirst()
                .orElseThrow();

        refusal.assertProblem(429, "replayed more than its share");
        assertThat(refusal.header("Retry-After")).isNotNull();
        assertThat(replayerAt("192.0.2.9").get().status()).isEqualTo(202);
    }

    private static Supplier<Reply> replayerAt(String address) {
        Bytes key = Bytes.fromHex(Wallet.on(CHAIN).key());
        Abuser client = client(address);
        String replay = client.subscriber(key).get().header("Location") + "/replay";
        String token = "Authorization: Bearer "
                + client.signIn(key).json().get("token").asText();
        return () -> client.patiently(replay, Map.of("since", "2020-01-01T00:00:00Z"), token);
    }

    @Test
    void aSenderGetsHalfOfTheBacklogAndHasItBackOnceItsJobsAreFinal() {
        Abuser client = client("192.0.2.6");
        Wallet greedy = Wallet.on(CHAIN);

        List<Reply> answers = client.fillBacklog(greedy, RELAYED.address(), 10_000);

        assertThat(answers).hasSize(5);
        answers.get(4).assertProblem(429, "holds its share");
        Wallet.await(
                LINTEL, client.submit(Wallet.on(CHAIN).sign(0, RELAYED.address(), Pages.clearing(10_000))), "mined");

        Wallet.await(LINTEL, answers.get(3), "mined", "finalized");
        CHAIN.mine(70);
        String next = greedy.sign(4, RELAYED.address(), Pages.clearing(10_000));
        Rig.eventually().until(() -> client.submit(next).status() == 202);
    }

    @Test
    void aPurgeAndADeleteAreFinishedAfterTheirClientHasLeft() throws IOException {
        Address site = Pages.deploy(CHAIN).address();
        try (Receiver receiver = new Receiver()) {
            Hook hook =
                    Hook.create(LINTEL, receiver.url("/"), "'types':['cache.invalidated'],'contract':'" + site + "'");
            Abuser hasty = client("192.0.2.7");

            hasty.sendAndLeave(
                    "POST", "/v1/cache/purge", "{\"chainId\":31337,\"contract\":\"" + site + "\",\"paths\":[\"*\"]}");
            assertThat(receiver.await("/", 1).get(0).data("reason")).isEqualTo("purge");

            hasty.sendAndLeave("DELETE", "/v1/subscriptions/" + hook.id(), "");
            Rig.eventually().until(() -> hook.call("GET", "", null).status() == 404);
        }
    }

    private static List<Integer> statusesFrom(String addresses) {
        return IntStream.range(0, 100)
                .mapToObj(i -> client(addresses.formatted(i)).send(Abuser.JOBS, Buffer.buffer("{}")))
                .toList()
                .stream()
                .map(reply -> Rig.join(reply).status())
                .toList();
    }

    private static Abuser client(String address) {
        return new Abuser(LINTEL, address);
    }
}
