package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Authorization;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.SiteAuthor;
import dev.lintel.tests.rig.Sponsor;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import java.math.BigInteger;
import java.util.List;

/** What a sponsor does on any node. */
record SponsorStories(DevChain chain, Sponsor sponsor, Lintel gateway) {

    void viemSignsAFileOfSeveralOperations(WttpSite site) {
        Wallet author = sponsor.authorAt(site);
        Bytes file = Rig.noise(author.key().hashCode(), 20_000);
        Reply plan = author.prepare(
                gateway, "wttp.put", "sponsored", true, "site", site.address(), "path", "/viem", "body", file);

        JsonNode job = Wallet.await(
                gateway, author.post(gateway, "jobs", Sponsor.signWithViem(author, plan)), "mined", "finalized");

        assertThat(gateway.get(site.host(), "/viem").body()).isEqualTo(file);
        assertThat(plan.json().get("warnings").toString()).contains("That lasts beyond this write");
        assertThat(job.findValuesAsText("transactionHash"))
                .hasSizeGreaterThan(1)
                .allSatisfy(hash -> assertThat(List.of("from", "value").stream()
                                .map(chain.rpc("eth_getTransactionByHash", hash)::get)
                                .map(JsonNode::asText))
                        .containsExactly(sponsor.wallet().address().hex(), "0x0"));
        assertThat(chain.balance(author.address())).isZero();
        assertThat(author.prepare(gateway, "wttp.delete", "sponsored", true, "site", site.address(), "path", "/viem")
                        .json()
                        .has("authorization"))
                .isFalse();
    }

    /** {@code owner} made the site. */
    void theCommandPublishesWithNoCoinAndTheDelegationCanBeRemoved(SiteAuthor owner, Site site) {
        Bytes film = Rig.noise(7, 200_000);
        String url = "web3://" + site + "/";
        SiteAuthor author = authorWithNoCoin().write("/index.html", "sponsored").write("/film.bin", film);

        owner.run("access", url, "--add=" + author.wallet().address());

        assertThat(author.run("publish", author.dir().toString(), url, via()))
                .contains(
                        "sponsor pays the gas",
                        "The delegation lasts",
                        "lintel undelegate " + chain.id,
                        "Release 2 is live");

        assertThat(gateway.get(site, "/film.bin").body()).isEqualTo(film);
        assertThat(Authorization.delegateIn(Sponsor.codeOf(author.wallet()))).contains(EntryPoint.ACCOUNT);
        assertThat(author.run("rollback", url, via()))
                .contains("Release 1 is live")
                .doesNotContain("The delegation lasts");
        assertThat(gateway.get(site, "/").text()).isEqualTo("first");
        assertThat(chain.balance(author.wallet().address())).isZero();
        chain.fund(author.wallet().address(), BigInteger.TEN.pow(18));
        assertThat(author.run("undelegate", chain.id.toString())).contains("has no delegation");
        assertThat(Sponsor.codeOf(author.wallet())).isEqualTo(Bytes.EMPTY);
    }

    SiteAuthor authorWithNoCoin() {
        return new SiteAuthor(Wallet.withNoCoin(chain), Rig.folder("site"), Rig.folder("state"));
    }

    String via() {
        return "--via=http://127.0.0.1:" + gateway.port;
    }
}
