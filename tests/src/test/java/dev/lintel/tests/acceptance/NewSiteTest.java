package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.gateway;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.tests.rig.Browser;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.SiteAuthor;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** From a folder to a live site, by the commands. */
class NewSiteTest {
    private final SiteAuthor author = SiteAuthor.on(CHAIN);

    /** {@code GethTest} does this too. */
    static void aViteAppWorksInABrowser(DevChain chain, Lintel gateway) {
        Browser.require();
        String origin =
                "http://"
                        + Lintel.hostOf(SiteAuthor.siteOf(
                                SiteAuthor.on(chain).withTheViteApp().create())) + ":" + gateway.level(chain).port;

        assertThat(Browser.titles("^$", origin + " Read a note", origin + "/notes/12?from=mail"))
                .containsExactly("Note 7 in rgb(1, 2, 3)", "Note 12 in rgb(1, 2, 3)");
    }

    @Test
    void aViteAppWorksInABrowser() {
        aViteAppWorksInABrowser(CHAIN, LINTEL);
    }

    @Test
    void aSiteIsCreatedChangedListedAndRolledBack() {
        author.write("/index.html", "one").write("/_redirects", "# Moved\r\n/a/:id /b\r\n");
        author.start(author.creating()).assertExplains(2, "line 2, '/a/:id /b', cannot be kept");
        author.write("/_redirects", "");
        author.start(author.creating("--delete")).assertExplains(2, "are for WTTP sites");
        assertThat(author.run(author.creating("--dry-run")))
                .contains("A new site with a release of 1 file, in 2 transactions", "Nothing was sent");
        assertThat(author.wallet().nonce()).isZero();

        String url = author.create();
        Site site = SiteAuthor.siteOf(url);
        gateway().awaitHit(site, "/", "one");
        author.start("rollback", url).assertExplains(1, "no earlier release");
        assertThat(author.write("/index.html", "two")
                        .run("publish", author.dir().toString(), url))
                .contains("Release 2 is live", "http://" + Lintel.hostOf(site), "contentcontract")
                .endsWith(url + "\n");
        assertThat(gateway().get(site, "/").text()).isEqualTo("two");
        author.run("rollback", url);

        assertThat(gateway().get(site, "/").text()).isEqualTo("one");
        assertThat(author.run("releases", url)).matches("(?s)Release.*\\n +2 [^\\n]* 3\\n +1 [^\\n]* live\\n");
        assertThat(author.wallet().nonce()).isEqualTo(4);
        author.start("rollback", url, "--to=3").assertExplains(1, "no release 3");
        author.start(
                        "publish",
                        author.dir().toString(),
                        "web3://" + Pages.deploy(CHAIN).site())
                .assertExplains(1, "is not a site that Lintel made");
    }

    @Test
    void aFurtherPublisherWritesThroughTheRelay() {
        String url = author.write("/index.html", "one").create();
        SiteAuthor robot = SiteAuthor.on(CHAIN).write("/index.html", "two");
        robot.start("publish", robot.dir().toString(), url).assertExplains(1, "nor one of its publishers");
        assertThat(author.run("access", url, "--add", robot.wallet().address().hex()))
                .contains("Publisher   " + robot.wallet().address());
        robot.run("publish", robot.dir().toString(), url);
        Wallet wallet = robot.wallet();
        Site site = SiteAuthor.siteOf(url);

        wallet.submit(
                        gateway(),
                        List.of(wallet.sign(wallet.nonce(), Pages.deploy(CHAIN).address(), SiteContract.activate(1))))
                .assertProblem(403, "neither a Lintel site");
        wallet.await(
                LINTEL,
                wallet.submit(
                        gateway(), List.of(wallet.sign(wallet.nonce(), site.contract(), SiteContract.activate(1)))),
                "mined",
                "finalized");
        assertThat(LINTEL.get(site, "/").text()).isEqualTo("one");
    }

    @Test
    void aNewWttpSiteHasTheSameWaysWithAMissingPathAndEachIsInvalidated() {
        String lost = "lost ".repeat(100);
        author.write("/index.html", "home")
                .write("/about.html", "about")
                .write("/404.html", lost)
                .write(
                        "/_redirects",
                        "\uFEFF" + "# A comment\r\n".repeat(20)
                                + "/old/* /new/:splat 302\r\n/app/* /index.html 200\r\n");
        String url = author.create(Stream.concat(Stream.of(author.forWttp(Esp.deploy(CHAIN))), Stream.of("--compress"))
                .toArray(String[]::new));
        String host = WttpSite.hostOf(CHAIN, SiteAuthor.siteOf(url).contract());
        Supplier<List<String>> answers = () -> Stream.of("/about", "/old/a%20b", "/app/x/y", "/missing", "/later")
                .map(path -> gateway().get(host, path))
                .map(reply -> reply.status() + " " + requireNonNullElse(reply.header("Location"), reply.text()))
                .toList();

        assertThat(answers.get())
                .containsExactly("200 about", "302 /new/a%20b", "200 home", "404 " + lost, "404 " + lost);
        assertThat(LINTEL.get(host, "/missing")).matches(Reply::isHit);
        assertThat(Rig.join(LINTEL.request("LOCATE", host, "/missing")).status())
                .isEqualTo(404);
        author.write("/index.html", "HOME")
                .write("/about.html", "ABOUT")
                .write("/404.html", "LOST")
                .write("/later.html", "LATER")
                .run("publish", author.dir().toString(), url);
        assertThat(answers.get()).containsExactly("200 ABOUT", "302 /new/a%20b", "200 HOME", "404 LOST", "200 LATER");
        author.write("/_redirects", "/missing /about")
                .run("publish", author.dir().toString(), url);
        assertThat(answers.get()).containsExactly("200 ABOUT", "404 LOST", "404 LOST", "301 /about", "200 LATER");
    }
}
