package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.datagram.DatagramSocket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A gateway as an operator would set it up: behind a proxy, with custom domains and a blocklist. */
class HostsTest {
    private static final String PAGE = "<!doctype html><a href='web3://a.eth/'>";
    private static final Pages PAGES = Pages.deploy(CHAIN)
            .set("/", PAGE, "Content-Type: text/html", Pages.EVENTS)
            .set("/go", 302, Bytes.EMPTY, "Location: web3://a.eth/");
    private static final String HOST = PAGES.address() + ".31337.gw.test";
    private static final Path BLOCKLIST =
            Rig.unchecked(() -> Files.writeString(Rig.folder("blocklist").resolve("list"), "# none yet\n"));
    private static final DatagramSocket DNS =
            Rig.join(Rig.VERTX.createDatagramSocket().listen(0, "127.0.0.1"));

    private static final Lintel LINTEL = new Lintel(
                    "--rpc",
                    "31337=" + CHAIN.url(),
                    "--domain",
                    "gw.test",
                    "--default-chain",
                    "31337",
                    "--custom-domain",
                    "Own.Example=web3://" + PAGES.site(),
                    "--trusted-proxies",
                    "127.0.0.0/8",
                    "--blocklist",
                    BLOCKLIST.toString(),
                    "LINTEL_FORWARDED_HOST=true",
                    "LINTEL_CNAMES=true",
                    "LINTEL_DNS_SERVER=127.0.0.1:" + DNS.localAddress().port(),
                    "LINTEL_REWRITE_LINKS=false",
                    "LINTEL_LIMITS_RELAY_RATE=1")
            .ready()
            .level(CHAIN);

    /** alias.example has a CNAME, the server of broken.example fails, and no other name exists. */
    @BeforeAll
    static void answerDns() {
        DNS.handler(packet -> {
            String query = packet.data().toString(ISO_8859_1);
            boolean known = query.contains("alias");
            Buffer answer = packet.data()
                    .getBuffer(0, query.indexOf('\0', 12) + 5)
                    .setUnsignedShort(2, 0x8180 | (known ? 0 : query.contains("broken") ? 2 : 3))
                    .setUnsignedShort(6, known ? 1 : 0)
                    .setUnsignedShort(10, 0);
            String name = Stream.of(HOST.split("\\."))
                    .map(label -> (char) label.length() + label)
                    .collect(joining("", "", "\0"));
            if (known) {
                answer.appendBytes(Bytes.fromHex("0xc00c000500010000003c").toArray())
                        .appendUnsignedShort(name.length())
                        .appendString(name);
            }
            DNS.send(answer, packet.sender().port(), "127.0.0.1");
        });
    }

    @AfterAll
    static void stop() {
        LINTEL.close();
        DNS.close();
    }

    @Test
    void aSiteIsReachedByTheShortFormACustomDomainAndACname() {
        assertThat(Stream.of(HOST, PAGES.address() + ".gw.test", "own.example", "alias.example")
                        .map(host -> LINTEL.get(host, "/").text()))
                .containsOnly(PAGE);
        assertThat(LINTEL.get("gw.test", "/" + PAGES.address() + "/").text()).isEqualTo(PAGE);
        assertThat(LINTEL.get("own.example", "/v1/status").header("Web3-Chain-Id"))
                .isEqualTo("31337");
        assertThat(LINTEL.get("unknown.example", "/v1").json().get("name").asText())
                .isEqualTo("Lintel");
        LINTEL.get("broken.example", "/").assertProblem(503, "DNS did not say");
        assertThat(LINTEL.get(HOST, "/go").header("Location")).isEqualTo("web3://a.eth/");
    }

    @Test
    void aTrustedProxySaysWhoAskedForWhat() {
        IntStream.range(0, 3)
                .forEach(i -> assertThat(LINTEL.get("127.0.0.1", "/", "X-Forwarded-Host: " + HOST)
                                .text())
                        .isEqualTo(PAGE));
        assertThat(LINTEL.get("127.0.0.1", "/open?url=web3://a.eth/", "X-Forwarded-Host: gw.test")
                        .header("Location"))
                .isEqualTo("//a.eth.1.gw.test/");
        assertThat(LINTEL.get("127.0.0.1", "/").text()).contains("<title>Lintel</title>");
        assertThat(LINTEL.get("a.near.gw.test", "/web4/logout", "X-Forwarded-Proto: https")
                        .header("Set-Cookie"))
                .endsWith("; Secure");

        AtomicInteger claim = new AtomicInteger();
        Function<String, Integer> write = client -> LINTEL.post(
                        "/v1/relay/31337/jobs",
                        "{}",
                        "X-Forwarded-For: 10.0.0." + claim.incrementAndGet() % 250 + ", " + client + ", 127.0.0.2")
                .status();
        Rig.eventually().until(() -> write.apply("192.0.2.1") == 429);
        assertThat(write.apply("192.0.2.2")).isEqualTo(400);
    }

    @Test
    void theBlocklistIsReadAgainWhenItChanges() throws IOException {
        Pages blocked = Pages.deploy(CHAIN).set("/", "for now", Pages.EVENTS);
        Supplier<Reply> get = () -> LINTEL.get(blocked.address() + ".31337.gw.test", "/");
        LINTEL.level(CHAIN);
        IntStream.range(0, 3).forEach(i -> assertThat(get.get().status()).isEqualTo(200));

        Files.writeString(
                BLOCKLIST,
                "\uFEFF" + blocked.address().checksummed()
                        + ":31337 # why\r\nnot a site\r\nBad.eth\r\nweb4://bad.near/\r\n" + PAGES.address()
                        + ":base\r\n");

        Rig.eventually().until(get::get, reply -> reply.status() == 451);
        assertThat(Stream.of(
                                LINTEL.get("gw.test", "/" + blocked.site() + "/"),
                                LINTEL.get("bad.gw.test", "/"),
                                LINTEL.get("gw.test", "/%EF%BD%82ad.eth/"),
                                LINTEL.get("bad.near.gw.test", "/web4/login"),
                                LINTEL.get("good.near.gw.test", "/web4/contract/bad.near/web4_get"),
                                LINTEL.post("/v1/near/mainnet/view/bad.near/web4_get", "{}"),
                                LINTEL.api("/v1/wttp/31337/" + blocked.address() + "/locate?path=/"),
                                LINTEL.get(HOST, "/"))
                        .map(Reply::status))
                .containsExactly(451, 451, 451, 451, 451, 451, 451, 200);
        assertThat(LINTEL.log()).contains("line 2, 'not a site'");
        Files.writeString(BLOCKLIST, "");
        Rig.eventually().until(get::get, reply -> reply.status() == 200);
    }
}
