package dev.lintel.tests.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.client.SiteResponse;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** Reads the same URLs on a dev chain with Lintel and with npm web3protocol. Where they differ, the ERC decides. */
class ReferenceClientTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final LintelClient LINTEL =
            LintelClient.builder().rpc(31337, CHAIN.url()).build();
    private static final Read ERROR = new Read(400, "", Bytes.EMPTY);

    private final String plain = url(CHAIN.deploy("Plain"));
    private final String auto = url(mirror("auto"));
    private final String manual = url(mirror("manual"));
    private final Pages pages = Pages.deploy(CHAIN);
    private final String site = url(pages.address());

    private record Read(int status, String type, Bytes body) {
        static Read ok(String type, String body) {
            return new Read(200, type, Bytes.utf8(body));
        }
    }

    @AfterAll
    static void stop() {
        LINTEL.close();
        CHAIN.close();
    }

    @Test
    void bothGiveTheSameAnswers() {
        Bytes packed = Rig.gzip("one stream, two chunks".getBytes(UTF_8));
        pages.set("/page", "<p>é", "Content-type: text/html")
                .set("/gone", 410, Bytes.fromHex("0x00ff80"))
                .set("/gz", 200, packed.slice(0, 12), "Content-Encoding: gzip", "web3-next-chunk: /gz?chunk=1")
                .set("/gz?chunk=1", 200, packed.from(12))
                .set("/br", 200, Rig.brotli("brotli".getBytes(UTF_8)), "Content-Encoding: br");
        List<String> served = Stream.of(
                        Stream.of("", "/", "/a/b%20c?x=1&y", "/logo.svg", "/a.css?v=1.png", "/page#part")
                                .map(path -> manual + path),
                        Stream.of(
                                        "",
                                        "/f",
                                        "/f/1/true/0xab",
                                        "/f/uint8!255/int!-1/bytes2!0x0102",
                                        "/f/" + Anvil.OWNER,
                                        "/f/0x" + "ab".repeat(32),
                                        "/f/string!a%2Fb!c",
                                        "/f/string!x.png",
                                        "/f?mime.type=json",
                                        "/f?mime.content=image/svg%2Bxml",
                                        "/f/1?returns=()")
                                .map(path -> auto + path),
                        Stream.of(
                                        "/say/string!%F0%9F%99%82",
                                        "/count?returns=(uint256)",
                                        "/count?returnTypes=(uint)",
                                        "/mixed?returns=(uint256,int256,bool,address,bytes4,bytes,string)")
                                .map(path -> plain + path),
                        Stream.of(
                                        "/page",
                                        "/page/",
                                        "/gone",
                                        "/missing",
                                        "/gz",
                                        "/br",
                                        "/echo/a%2Fb?k=v+w&k=%C3%A9&flag")
                                .map(path -> site + path))
                .flatMap(urls -> urls)
                .toList();
        List<String> refused = List.of(
                plain + "/nothing",
                plain + "/small",
                plain + "/1a",
                auto + "/f/uint7!1",
                auto + "/f/uint8!256",
                site + "/revert",
                url(mirror("other")));

        assertThat(served.stream().map(ReferenceClientTest::withLintel))
                .doesNotContain(ERROR)
                .containsExactlyElementsOf(withReference(served));
        assertThat(refused.stream().map(ReferenceClientTest::withLintel))
                .containsOnly(ERROR)
                .containsExactlyElementsOf(withReference(refused));
    }

    @Test
    void whereTheyDifferLintelFollowsTheErc() {
        pages.set("/a//b", "empty entry");
        Map<String, Read> byTheErc = new LinkedHashMap<>();
        // ERC-6860: every integer is a hex quantity. The reference writes small types as JSON numbers, and -1 as 0x-1.
        byTheErc.put(plain + "/small?returns=(uint8,int256)", Read.ok("application/json", "[\"0x7\",\"-0x1\"]"));
        // ERC-6860: userinfo is the caller.
        byTheErc.put(site.replace("//", "//" + Anvil.OWNER + "@") + "/caller", new Read(200, "", Anvil.OWNER.bytes()));
        // ERC-6860: bytes may be empty.
        byTheErc.put(
                auto + "/f/0x", new Read(200, "", Signature.parse("f(bytes)").encode(Bytes.EMPTY)));
        // ERC-7087: mime.dataurl, and an error for an unknown extension.
        byTheErc.put(plain + "/say/string!data:text%2Fcss,a?mime.dataurl", Read.ok("text/css", "a"));
        byTheErc.put(auto + "/f?mime.type=nosuch", ERROR);
        // ERC-7774 speaks of //abc as having an empty entry. The reference drops them.
        byTheErc.put(site + "/a//b", Read.ok("", "empty entry"));

        List<Read> reference = withReference(List.copyOf(byTheErc.keySet()));

        assertThat(byTheErc.keySet().stream().map(ReferenceClientTest::withLintel))
                .containsExactlyElementsOf(byTheErc.values());
        assertThat(reference)
                .zipSatisfy(
                        byTheErc.values(), (theirs, right) -> assertThat(theirs).isNotEqualTo(right));
    }

    private static Read withLintel(String url) {
        try (SiteResponse response = LINTEL.get(url)) {
            return new Read(
                    response.status(),
                    response.headers().joined("Content-Type"),
                    Bytes.wrap(response.body().readAllBytes()));
        } catch (LintelException failure) {
            return new Read(failure.problem().status(), "", Bytes.EMPTY);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<Read> withReference(List<String> urls) {
        return Child.node(
                        "reference-client.js",
                        Stream.concat(Stream.of("31337", CHAIN.url()), urls.stream())
                                .toList())
                .valueStream()
                .map(read -> new Read(
                        read.get("status").asInt(),
                        read.get("type").asText(),
                        Bytes.fromHex(read.get("body").asText())))
                .toList();
    }

    private static Address mirror(String mode) {
        return CHAIN.deploy("Mirror", "(bytes32)", Bytes.wrap(Arrays.copyOf(mode.getBytes(UTF_8), 32)));
    }

    private static String url(Address contract) {
        return "web3://" + contract + ":31337";
    }
}
