package dev.lintel.functions.site;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.GatewayForms;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SiteAddressTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            blog.eth.1.example.com      | /a/../b?c      | web3://blog.eth:1/a/../b?c     | false
            0xAB.BASE.Example.com.      | /q/health      | web3://0xab:8453/q/health      | false
            xn--ls8h.eth.1.example.com  | /              | web3://%F0%9F%92%A9.eth:1/     | false
            a@b.eth.1.example.com       | /              | web3://a%40b.eth:1/            | false
            0xab.pol.wttp.example.com   | /a%20b         | wttp://0xab:137/a%20b          | false
            example.com                 | /wttp/a.eth:5/ | wttp://a.eth:5/                | true
            example.com                 | /blog.eth      | web3://blog.eth                | true
            example.com                 | /0xab:base?x/y | web3://0xab:8453?x/y           | true
            127.0.0.1                   | /0xcd@0xab:5// | web3://0xcd@0xab:5//           | true
            notexample.com              | /a.eth/        | web3://a.eth/                  | true
            """)
    void findsTheSite(String host, String target, String url, boolean sharesOrigin) {
        SiteAddress address = address(host, target).orElseThrow();

        assertThat(written(address)).isEqualTo(url);
        assertThat(address.prefix().isPresent()).isEqualTo(sharesOrigin);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/", "/v1/inspect?url=web3://a.eth/", "/q/metrics", "/favicon.ico", "/.well-known/x"})
    void leavesTheRestOfTheBareDomainToTheApi(String target) {
        assertThat(address("example.com", target)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "blog.example.com, /a, web3://blog.eth:8453/a",
        "0xab.example.com, /, web3://0xab:8453/",
        "blog.eth.example.com, /, web3://blog.eth:1/",
        "quark.w3q-g.example.com, /, web3://quark.w3q:3334/",
        "example.com, /0xab/a, web3://0xab:8453/a",
        "a.b.testnet.example.com, /, web4://a.b.testnet/"
    })
    void takesTheShortFormsWithADefaultChain(String host, String target, String url) {
        assertThat(SiteAddress.of(
                                host,
                                target,
                                new GatewayForms.Naming(
                                        "example.com",
                                        name -> KnownChain.idOf(name).orElseThrow(),
                                        Optional.of("base")))
                        .map(SiteAddressTest::written))
                .contains(url);
    }

    @Test
    void explainsAHostWithNoChain() {
        assertThatThrownBy(() -> address("0xab.example.com", "/"))
                .hasMessageContaining("<address or name>.<chain>.example.com");
    }

    private static Optional<SiteAddress> address(String host, String target) {
        return SiteAddress.of(
                host,
                target,
                new GatewayForms.Naming(
                        "example.com", name -> KnownChain.idOf(name).orElseThrow(), Optional.empty()));
    }

    private static String written(SiteAddress address) {
        UrlParts url = address.url();
        return url.scheme() + "://" + url.userinfo().map(it -> it + "@").orElse("") + Percent.encode(url.host())
                + url.chain().map(it -> ":" + it).orElse("") + url.path().raw();
    }
}
