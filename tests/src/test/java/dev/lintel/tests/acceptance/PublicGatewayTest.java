package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.settings.TlsFiles;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Caddy;
import dev.lintel.tests.rig.Certificate;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import io.vertx.core.http.HttpVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** HTTPS, by Lintel itself and through Caddy, and the access log. */
@Alongside
class PublicGatewayTest {
    private static final String DOMAIN = "gateway.test";
    private static final Anvil CHAIN = new Anvil(31337);
    private static final Address ENS = CHAIN.deploy("Registry");
    private static final Certificate FIRST = new Certificate();
    private static final Path FOLDER = Rig.folder("public");
    private static final Path CERTIFICATE = copy(FIRST.pem, "certificate.pem");
    private static final Path KEY = copy(FIRST.key, "key.pem");
    private static final Path LOG = FOLDER.resolve("access.log");
    private static final Pages BLOCKED = Pages.deploy(CHAIN);
    private static final int TLS_PORT = Ports.free();
    private static final Lintel LINTEL = new Lintel(
                    "--rpc=31337=" + CHAIN.url(),
                    "--ens=31337=" + ENS,
                    "--domain=" + DOMAIN,
                    "--trusted-proxies=127.0.0.1",
                    "--tls-cert=" + CERTIFICATE,
                    "--tls-key=" + KEY,
                    "--tls-port=" + TLS_PORT,
                    "--access-log=" + LOG,
                    "--blocklist="
                            + Rig.unchecked(() -> Files.writeString(
                                    FOLDER.resolve("blocklist"),
                                    BLOCKED.address().hex())))
            .ready();

    private final Pages pages = Pages.deploy(CHAIN).set("/", "hello", Pages.EVENTS);
    private final String host = pages.address() + ".31337." + DOMAIN;

    @AfterAll
    static void stop() {
        LINTEL.close();
        CHAIN.close();
    }

    @Test
    void servesBothVersionsOfHttpAndTakesUpARenewalOnceItIsWhole() {
        LINTEL.level(CHAIN);
        for (HttpVersion version : List.of(HttpVersion.HTTP_2, HttpVersion.HTTP_1_1)) {
            assertThat(overTls(FIRST, "/?" + "a".repeat(version == HttpVersion.HTTP_2 ? 15_000 : 1), version))
                    .isEqualTo("hello");
        }
        Certificate renewed = new Certificate("RSA");

        copy(renewed.pem, "certificate.pem");
        Rig.eventually()
                .until(() -> overTls(FIRST, "/", HttpVersion.HTTP_2).equals("hello")
                        && LINTEL.log().contains("The last certificate stays in use"));
        copy(renewed.key, "key.pem");

        Rig.eventually()
                .ignoreExceptions()
                .until(() -> overTls(renewed, "/", HttpVersion.HTTP_2).equals("hello"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"RSA", "EC"})
    void readsAKeyInItsOlderFormFromOneFileWithItsCertificate(String algorithm) throws IOException {
        Certificate made = new Certificate(algorithm);
        TlsFiles.Identity identity = new TlsFiles(made.pem, made.key).read();
        byte[] bare = PrivateKeyInfo.getInstance(identity.key().getEncoded())
                .parsePrivateKey()
                .toASN1Primitive()
                .getEncoded();
        Path both = Files.writeString(
                FOLDER.resolve(algorithm),
                (Certificate.armour(algorithm + " PRIVATE KEY", bare) + Rig.read(made.pem)).replace("\n", "\r\n"));

        assertThat(new TlsFiles(both, both).read()).isEqualTo(identity);
    }

    @Test
    void refusesToStartWithFilesThatCannotServe() {
        Map.of(
                        List.of("--tls-cert=" + FIRST.pem),
                        "must be given together",
                        List.of("--tls-cert=" + FIRST.key, "--tls-key=" + FIRST.pem),
                        "has no certificate in PEM form",
                        List.of("--tls-cert=" + FIRST.pem, "--tls-key=" + new Certificate().key),
                        "is not that of the first certificate",
                        List.of("--access-log=" + FOLDER.resolve("absent/log")),
                        "Cannot write the access log")
                .forEach((options, sentence) -> {
                    try (Child serve = Lintel.command(
                            Map.of(),
                            Stream.concat(Stream.of("serve"), options.stream()).toList())) {
                        serve.assertExplains(2, sentence);
                    }
                });
    }

    @Test
    void onlyASiteThatExistsAndIsNotBlockedIsWorthACertificate() {
        CHAIN.send(
                ENS,
                "register(bytes32,address,string,address)",
                DomainName.parse("blocked.eth").node(),
                BLOCKED.address(),
                "",
                Address.ZERO);
        Map<String, Integer> expected = Map.of(
                DOMAIN,
                200,
                host,
                200,
                CHAIN.deploy("Tally") + ".31337." + DOMAIN,
                200,
                pages.address() + ".31337.wttp." + DOMAIN,
                404,
                Address.STRANGER + ".31337." + DOMAIN,
                404,
                "nobody.eth.31337." + DOMAIN,
                404,
                "example.org",
                404,
                pages.address() + ".5." + DOMAIN,
                400,
                BLOCKED.address() + ".31337." + DOMAIN,
                451,
                "blocked.eth.31337." + DOMAIN,
                451);

        expected.forEach(
                (name, status) -> assertThat(ask(name, "10.0.0.1")).as(name).isEqualTo(status));
    }

    @Test
    void questionsAboutHostsCannotRunUpCalls() {
        assertThat(ask(host, "10.0.0.2")).isEqualTo(200);
        AtomicInteger made = new AtomicInteger();
        Rig.eventually()
                .pollInterval(Duration.ofMillis(1))
                .until(() -> ask("0x%040x.31337.%s".formatted(0xdead00 + made.incrementAndGet(), DOMAIN), "10.0.0.2")
                        == 429);
        double calls = LINTEL.metric("lintel_rpc_calls_seconds_count", "role=\"reads\"");

        assertThat(IntStream.range(0, 100).map(i -> ask(host, "10.0.0.2"))).containsOnly(200);
        assertThat(LINTEL.metric("lintel_rpc_calls_seconds_count", "role=\"reads\""))
                .isEqualTo(calls);
    }

    @Test
    void caddyGetsACertificateForANewSiteAndNoneForAnyOtherHost() {
        LINTEL.level(CHAIN);
        try (Caddy caddy = new Caddy(LINTEL)) {
            Reply page = Reply.overTls(caddy.port, host, "/", caddy.root(), HttpVersion.HTTP_2);

            assertThat(page).hasToString("200 lintel; fwd=uri-miss 'hello'");
            assertThatThrownBy(() -> Reply.overTls(
                            caddy.port, Address.STRANGER + ".31337." + DOMAIN, "/", caddy.root(), HttpVersion.HTTP_2))
                    .hasRootCauseInstanceOf(SSLException.class);
        }
    }

    @Test
    void everyRequestIsOneLineOfTheLogWithItsCacheStatus() {
        LINTEL.level(CHAIN);
        IntStream.range(0, 30)
                .forEach(i ->
                        LINTEL.get(host, "/?logged", "X-Forwarded-For: 10.1.2.3", "User-Agent: a \"quoted\"\tname"));
        LINTEL.get(host, "/absent?logged");

        List<JsonNode> lines = Rig.eventually()
                .ignoreExceptions()
                .until(
                        () -> Rig.read(LOG)
                                .lines()
                                .filter(line -> line.contains("?logged"))
                                .map(Rig::json)
                                .toList(),
                        found -> found.size() >= 31);
        assertThat(lines.stream()
                        .map(line -> line.get("status") + " " + line.get("bytes") + " "
                                + line.get("cache").asText()))
                .containsExactlyInAnyOrderElementsOf(Stream.concat(
                                Stream.of("200 5 lintel; fwd=uri-miss", "404 0 lintel; fwd=uri-miss"),
                                Collections.nCopies(29, "200 5 lintel; hit").stream())
                        .toList());
        assertThat(lines.stream()
                        .filter(line -> line.get("status").asInt() == 200)
                        .map(line -> Stream.of("client", "method", "host", "target", "userAgent")
                                .map(name -> line.get(name).asText())
                                .toList()))
                .containsOnly(List.of("10.1.2.3", "GET", host + ":" + LINTEL.port, "/?logged", "a \"quoted\"\tname"));
    }

    private String overTls(Certificate trusted, String target, HttpVersion version) {
        return Reply.overTls(TLS_PORT, "127.0.0.1", "/" + pages.site() + target, Rig.read(trusted.pem), version)
                .text();
    }

    private static int ask(String name, String client) {
        return LINTEL.api("/v1/tls/ask?domain=" + name, "X-Forwarded-For: " + client)
                .status();
    }

    private static Path copy(Path file, String name) {
        return Rig.unchecked(() -> Files.copy(file, FOLDER.resolve(name), StandardCopyOption.REPLACE_EXISTING));
    }
}
