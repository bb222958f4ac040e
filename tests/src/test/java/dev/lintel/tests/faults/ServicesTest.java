package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Backends;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.Services;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** The two server builds on a Redis Cluster and a broker. The last test stops them. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ServicesTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final Esp ESP = Esp.deploy(CHAIN);
    private static final RpcProxy NODE = new RpcProxy(CHAIN);
    private static final Services SERVICES = new Services(
            "--rpc",
            "31337=" + NODE.url(),
            "--esp",
            "31337=" + ESP.registry(),
            "--allow-private-targets",
            "LINTEL_DRAIN=80s",
            "LINTEL_LIMITS_RPC_TIMEOUT=80s",
            "LINTEL_WEBHOOKS_TIMEOUT=25s");

    @BeforeAll
    static void ready() {
        SERVICES.all().forEach(Lintel::ready);
        // While four JVMs start at once, a first TLS handshake can outlast the patience with Redis.
        awaitDurableRedis();
    }

    /** It has a client of its own, which can find a new node some seconds after the cache's does. */
    private static void awaitDurableRedis() {
        SERVICES.functions.forEach(it -> Rig.eventually()
                .until(() -> it.api("/v1/subscriptions", it.authorization()).status() == 200));
    }

    @AfterAll
    static void stop() {
        SERVICES.close();
        NODE.close();
        CHAIN.close();
    }

    @Test
    @Order(1)
    void aJobGoesInAtOneInstanceAndItsPageAndEventComeOutOfTheOther() {
        Wallet owner = Wallet.on(CHAIN);
        WttpSite site = WttpSite.deploy(ESP, owner.address());
        owner.write(
                SERVICES.functions.get(0).level(CHAIN),
                "wttp.put",
                "site",
                site.address(),
                "path",
                "/a",
                "body",
                Bytes.utf8("relayed"));
        Lintel other = SERVICES.functions.get(1);
        assertThat(other.get(site.host(), "/a").text()).isEqualTo("relayed");
        other.events("/v1/feeds/invalidations?contract=" + site.address(), "oldest", any -> true, 1);
        assertThat(SERVICES.backends.keysOnEachNode()).allMatch(keys -> keys > 0);
    }

    @Test
    @Order(2)
    void aWrongSettingIsExplainedAndARedisUnderAnotherNameIsNotTrusted() throws IOException {
        Path file =
                Files.writeString(Rig.folder("config").resolve("lintel.properties"), "lintel.redis-mod=cluster\r\n");
        new Child("lintel", Services.command("functions"), Map.of("LINTEL_CONFIG", file.toString()))
                .assertExplains(2, "Did you mean lintel.redis-mode?");
        new Child("lintel", Services.command("pipeline"), Map.of("LINTEL_REDIS", "redis://127.0.0.1:1"))
                .assertExplains(2, "needs LINTEL_KAFKA");

        Map<String, String> misnamed = new HashMap<>(SERVICES.settings);
        misnamed.compute("LINTEL_REDIS", (name, urls) -> urls.replace("127.0.0.1", "localhost"));
        try (Lintel doubter = Services.start("functions", misnamed).ready()) {
            doubter.api("/v1/feeds/invalidations").assertProblem(503, "Redis");
            assertThat(doubter.log()).contains("Redis is unavailable").doesNotContain(Backends.PASSWORD);
        }
    }

    @Test
    @Order(3)
    void killingOneOfEachUnderLoadLeavesNoStalePageAndLosesNoNotice() {
        try (Traffic traffic = new Traffic(ESP, SERVICES.functions, 1)) {
            traffic.start();
            traffic.awaitCaching("the start");
            List<Lintel> victims = List.of(
                    SERVICES.functions.get(0),
                    Collections.max(
                            SERVICES.pipelines,
                            Comparator.comparing(it -> it.metric("lintel_rpc_calls_seconds_count", "follower"))));
            victims.forEach(Lintel::close);
            Traffic.rest(7500);
            victims.get(0).start().ready();
            traffic.awaitCaching("the kills");
            System.out.println("Services: " + traffic.stopAndCheck());
            SERVICES.all().forEach(part -> assertThat(part.log()).doesNotContain(Backends.PASSWORD, "ERROR"));
        }
    }

    @Test
    @Order(4)
    void aReplicaTakesOverWithNoStalePageAndLosesOnlyWhatItWasNotSent() {
        Backends cluster = SERVICES.backends;
        int replica = cluster.addReplicaOf(cluster.firstNode());
        try (Traffic traffic = new Traffic(ESP, SERVICES.functions, 2)) {
            traffic.start();
            traffic.awaitCaching("the start");
            cluster.failOver(cluster.firstNode(), replica);
            traffic.awaitCaching("the failover");
            awaitDurableRedis();
            System.out.println("Failover: " + traffic.stopAndCheck());
        }

        Lintel gateway = SERVICES.functions.get(0);
        int lagging = cluster.addReplicaOf(replica);
        try (Traffic traffic = new Traffic(ESP, SERVICES.functions, 3)) {
            traffic.start();
            Hook copied = Hook.create(gateway, "http://127.0.0.1:1/", "'types':['relay.updated']");
            traffic.awaitCaching("the start");
            cluster.cutOff(lagging);
            Hook notCopied = Hook.create(gateway, "http://127.0.0.1:1/", "'types':['relay.updated']");
            Traffic.rest(3000);
            cluster.configure(replica, "min-replicas-to-write", "1");
            gateway.post(
                            "/v1/subscriptions",
                            "{\"url\":\"http://127.0.0.1:1/\",\"types\":[\"relay.updated\"]}",
                            gateway.authorization())
                    .assertProblem(503, "Redis");

            cluster.failOver(replica, lagging);
            traffic.awaitCaching("a failover that lost writes");
            awaitDurableRedis();
            System.out.println("Failover to a replica that lags: " + traffic.stopAndCheckPages());
            assertThat(copied.status()).isEqualTo("active");
            assertThat(notCopied.call("GET", "", null).status()).isEqualTo(404);
        }
        SERVICES.all().forEach(part -> assertThat(part.log()).doesNotContain(Backends.PASSWORD));
    }

    @Test
    @Order(5)
    void aSignalLetsARequestAndADeliveryFinishAndEndsTheFeed() {
        Lintel functions = SERVICES.functions.get(0);
        Lintel witness = SERVICES.functions.get(1);
        List<Lintel> stopping = Stream.concat(Stream.of(functions), SERVICES.pipelines.stream())
                .filter(it -> it.process().handle().isAlive())
                .toList();
        Pages pages = Pages.deploy(CHAIN).set("/", "drained");
        functions.level(CHAIN);
        try (Receiver receiver = new Receiver()) {
            Promise<Void> answer = NODE.hold(RpcProxy.asking(pages.address(), ""));
            receiver.answer("/", response -> answer.future().onSuccess(now -> response.end()));
            Future<Reply> page = functions.request("GET", Lintel.hostOf(pages.site()), "/");
            Future<Reply> feed =
                    functions.request("GET", "localhost", "/v1/feeds/invalidations", "Accept: text/event-stream");
            Rig.eventually()
                    .until(() -> NODE.callsTo(pages.address()) > 0 && functions.metric("lintel_feed_readers") == 1);
            Hook hook = Hook.create(witness, receiver.url("/"), "'types':['royalty.collected']");
            hook.call("POST", "/test", null);
            receiver.await("/", 1);

            stopping.forEach(part -> part.process().handle().destroy());
            assertThat(Rig.join(feed).whole()).isTrue();
            for (Lintel part : stopping) {
                Rig.eventually().until(() -> !part.isReady());
            }
            answer.complete();

            assertThat(Rig.join(page).text()).isEqualTo("drained");
            stopping.forEach(part -> assertThat(part.process().exitCode()).isEqualTo(143));
            hook.awaitDeliveries("delivered");
        }
    }
}
