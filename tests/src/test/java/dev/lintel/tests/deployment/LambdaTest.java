package dev.lintel.tests.deployment;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Lambda;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import io.vertx.core.Promise;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class LambdaTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final Esp ESP = Esp.deploy(CHAIN);
    private static final RpcProxy NODE = new RpcProxy(CHAIN);
    private static final OwnRedis REDIS = new OwnRedis();
    private static final String FUNCTION_URL = "abcdefgh.lambda-url.eu-west-1.on.aws";

    /** Is there for its pipeline. */
    private static final Lintel PIPELINE =
            new Lintel("--rpc", "31337=" + CHAIN.url(), "--esp", "31337=" + ESP.registry(), "--redis", REDIS.url());

    private static final Lambda LAMBDA = new Lambda(Map.of(
            "LINTEL_RPC",
            "31337=" + NODE.url(),
            "LINTEL_ESP",
            "31337=" + ESP.registry(),
            "LINTEL_REDIS",
            REDIS.url(),
            "LINTEL_LIMITS_RELAY_RATE",
            "3"));

    private final Pages pages = Pages.deploy(CHAIN);
    private final String host = Lintel.hostOf(pages.site());

    @AfterAll
    static void stop() {
        LAMBDA.close();
        PIPELINE.close();
        NODE.close();
        REDIS.close();
        CHAIN.close();
    }

    @Test
    void theZipHasNoKafka() throws IOException {
        try (ZipFile zip = new ZipFile(Lambda.ZIP.toFile())) {
            assertThat(zip.stream().map(ZipEntry::getName))
                    .anyMatch(name -> name.contains("lintel-functions"))
                    .noneMatch(name -> name.matches("lib/.*(kafka|lintel-pipeline).*"));
        }
    }

    @Test
    void bodiesAndHeadersComeThroughExactly() {
        Bytes noise = Rig.noise(1, 3000);
        Bytes packed = Rig.gzip("plain é".getBytes(UTF_8));
        pages.set(
                        "/noise",
                        200,
                        noise,
                        "Content-Type: text/plain; charset=latin1",
                        "Last-Modified: Sun, 06 Nov 1994 08:49:37 GMT")
                .set("/packed", 200, packed, "Content-Type: text/plain", "Content-Encoding: gzip");
        level();

        assertThat(Stream.of(LAMBDA.get(host, "/noise"), LAMBDA.get(FUNCTION_URL, "/" + pages.site() + "/noise"))
                        .map(Reply::body))
                .containsOnly(noise);
        assertThat(LAMBDA.get(host, "/packed", "Accept-Encoding: br, gzip").body())
                .isEqualTo(packed);
        assertThat(LAMBDA.get(host, "/packed").text()).isEqualTo("plain é");
        Reply part = LAMBDA.get(host, "/noise", "Range: bytes=10-19");
        assertThat(List.of(part.status(), part.header("Content-Range"), part.body()))
                .containsExactly(206, "bytes 10-19/3000", noise.slice(10, 20));
        assertThat(LAMBDA.get(host, "/noise", "If-None-Match: \"a\", " + part.header("ETag"))
                        .status())
                .isEqualTo(304);
        Reply head = LAMBDA.invoke(Lambda.event("HEAD", host, "/noise"));
        assertThat(List.of(head.header("Content-Length"), head.body())).containsExactly("3000", Bytes.EMPTY);
    }

    @Test
    void theRawPathAndRepeatedKeysReachTheContract() {
        Site echo = new Site(
                CHAIN.id, CHAIN.deploy("Mirror", "(bytes32)", Bytes.wrap(Arrays.copyOf("manual".getBytes(UTF_8), 32))));
        level();
        Stream.of("/a//b/../%2F[c]?k=1&j=%20&k=2", "/v1/status", "/q/metrics")
                .forEach(target -> assertThat(
                                LAMBDA.get(Lintel.hostOf(echo), target).text())
                        .isEqualTo(target));
        assertThat(LAMBDA.get(Lintel.hostOf(echo), "/é a#").text()).isEqualTo("/%C3%A9%20a%23");
    }

    @Test
    void cookiesGoBothWays() {
        assertThat(LAMBDA.get("a.near.localhost", "/web4/logout").headers().getAll("Set-Cookie"))
                .hasSize(2)
                .allMatch(cookie -> cookie.endsWith("; Secure"));
        String sign = "/web4/sign?web4_contract_id=a.near&web4_method_name=m";
        assertThat(LAMBDA.get("a.near.localhost", sign).header("Location")).isEqualTo("/web4/login");
        assertThat(LAMBDA.get("a.near.localhost", sign, "Cookie: other=1", "Cookie: web4_account_id=alice.near")
                        .text())
                .contains("alice.near");
    }

    @Test
    void aBodyOverTheLimitIsRefusedWholeAndServedInRanges() {
        int size = 5 << 20;
        pages.set("/large", 200, Rig.gzip(new byte[size]), "Content-Encoding: gzip", Pages.EVENTS);
        WttpSite site = WttpSite.deploy(ESP).put("/a", WttpSite.PLAIN_TEXT, List.of(Rig.noise(2, 16_384)));
        level();
        LAMBDA.get(host, "/large").assertProblem(502, "Range: bytes=0-4194303");
        assertThat(LAMBDA.invoke(Lambda.event("HEAD", host, "/large")).header("Content-Length"))
                .isEqualTo("" + size);
        assertThat(Stream.of("0-4194303", "4194304-")
                        .map(range -> LAMBDA.get(host, "/large", "Range: bytes=" + range)
                                .body()
                                .size()))
                .containsExactly(4 << 20, 1 << 20);
        assertThat(LAMBDA.get(site.host(), "/a", "Range: bytes=-5").body())
                .isEqualTo(Rig.noise(2, 16_384).from(16_379));
    }

    @Test
    void theRelayTakesABodyInEitherFormAndLimitsByTheSourceAddress() {
        Wallet owner = Wallet.on(CHAIN);
        WttpSite site = WttpSite.deploy(ESP, owner.address());
        level();
        String put =
                "{\"operation\":\"wttp.put\",\"from\":\"%s\",\"site\":\"%s\",\"path\":\"/é\",\"contentType\":\"text/plain\",\"body\":\"aGk=\"}"
                        .formatted(owner.address(), site.address());
        Reply plan = LAMBDA.invoke(
                Lambda.event("POST", FUNCTION_URL, "/v1/relay/31337/prepare").put("body", put));
        Reply job = LAMBDA.invoke(Lambda.event("POST", FUNCTION_URL, "/v1/relay/31337/jobs", "Expect: 100-continue")
                .put("isBase64Encoded", true)
                .put(
                        "body",
                        Rig.unchecked(() -> Rig.JSON.writeValueAsBytes(Map.of("transactions", owner.sign(plan))))));
        Rig.eventually()
                .until(() -> LAMBDA.get(FUNCTION_URL, job.header("Location"))
                        .json()
                        .get("status")
                        .asText()
                        .equals("mined"));
        assertThat(LAMBDA.get(site.host(), "/%C3%A9").text()).isEqualTo("hi");

        AtomicInteger claim = new AtomicInteger();
        Function<String, Integer> write = source -> {
            ObjectNode event = Lambda.event(
                    "POST",
                    FUNCTION_URL,
                    "/v1/relay/31337/jobs",
                    "X-Forwarded-For: 10.0.0." + claim.incrementAndGet() % 250);
            event.withObject("/requestContext/http").put("sourceIp", source);
            return LAMBDA.invoke(event).status();
        };
        Rig.eventually().until(() -> write.apply("192.0.2.1") == 429);
        assertThat(write.apply("192.0.2.2")).isEqualTo(400);
    }

    @Test
    void theFeedIsPolledAsPagesOrAsShortStreams() {
        level();
        String feed = "/v1/feeds/invalidations?contract=" + pages.address();
        String cursor = LAMBDA.get(FUNCTION_URL, feed + "&after=newest")
                .json()
                .get("next")
                .asText();
        pages.clear("/polled");
        Rig.eventually()
                .until(() -> LAMBDA.get(FUNCTION_URL, feed + "&after=" + cursor)
                        .json()
                        .at("/events/0/data/paths/0")
                        .asText()
                        .equals("/polled"));
        assertThat(LAMBDA.get(FUNCTION_URL, feed, "Accept: text/event-stream", "Last-Event-ID: " + cursor)
                        .text())
                .startsWith("retry: ")
                .contains("/polled")
                .endsWith("\n\n");
    }

    @Test
    void anInstanceThatWasFrozenAcrossAnInvalidationWakesToTheNewPage() {
        pages.set("/", "old", Pages.EVENTS);
        level();
        IntStream.range(0, 3)
                .forEach(i -> Rig.eventually().until(() -> LAMBDA.get(host, "/").isHit()));
        String cursor = PIPELINE.api("/v1/feeds/invalidations?after=newest")
                .json()
                .get("next")
                .asText();
        Child.signal("STOP", LAMBDA.process.handle().pid());
        try {
            pages.set("/", "new", Pages.EVENTS).clear("/");
            PIPELINE.events("/v1/feeds/invalidations?contract=" + pages.address(), cursor, any -> true, 1);
        } finally {
            Child.signal("CONT", LAMBDA.process.handle().pid());
        }
        assertThat(LAMBDA.get(host, "/").text()).isEqualTo("new");
    }

    @Test
    void aMalformedEventOrTheEndOfItsTimeGetsAnAnswer() {
        Stream.of(
                        "",
                        "[",
                        "{\"httpMethod\":\"GET\"}",
                        Lambda.event("GET", host, "/", "A: b\r\nc").toString())
                .forEach(event -> LAMBDA.invoke(event, Rig.PATIENCE).assertProblem(400, "event"));
        level();
        Promise<Void> held = NODE.hold(call -> RpcProxy.is(call, "eth_call"));
        try {
            LAMBDA.invoke(Lambda.event("GET", host, "/").toString(), Duration.ofMillis(700))
                    .assertProblem(504, "time ran out");
        } finally {
            held.complete();
            NODE.behave();
        }
    }

    @Test
    void initConnectsToNothingAndWithNoRedisEveryPageIsTheChains() {
        pages.set("/", "old", Pages.EVENTS);
        try (RpcProxy node = new RpcProxy(CHAIN);
                Lambda alone = new Lambda(Map.of("LINTEL_RPC", "31337=" + node.url(), "LINTEL_API_TOKEN", ""))) {
            alone.process.awaitOutput("initialised");
            assertThat(Child.run(
                            Child.JAVA.resolveSibling("jcmd").toString(),
                            "" + alone.process.handle().pid(),
                            "GC.class_histogram"))
                    .contains("QuarkusStreamHandler")
                    .doesNotContain(
                            "io.vertx.core.impl.VertxImpl\n",
                            "dev.lintel.functions.ReadBeans\n",
                            "dev.lintel.service.wiring.SharedBeans\n");
            assertThat(node.calls).isEmpty();

            assertThat(alone.get(host, "/").text()).isEqualTo("old");
            pages.set("/", "new", Pages.EVENTS);
            assertThat(Rig.eventually()
                            .until(
                                    () -> alone.get(host, "/"),
                                    reply -> reply.text().equals("new"))
                            .header("Cache-Status"))
                    .isEqualTo("lintel; fwd=bypass");
            alone.get(FUNCTION_URL, "/v1/feeds/invalidations").assertProblem(503, "was given none");
            assertThat(alone.process.output() + alone.process.errors()).doesNotContain("WARN", "ERROR");
        }
    }

    private static void level() {
        PIPELINE.ready().level(CHAIN);
        Rig.eventually()
                .until(() -> LAMBDA.get(FUNCTION_URL, "/q/health/ready").text().contains(CHAIN.headHash()));
    }
}
