package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.SiteAuthor;
import dev.lintel.tests.rig.WttpSite;
import java.math.BigInteger;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Publishing on a chain that mines only when the test says so. */
@Alongside
class PublishFaultTest {
    private final Anvil chain = new Anvil(31337, Ports.free(), 200_000_000, 2);
    private final LintelClient client =
            LintelClient.builder().rpc(31337, chain.url()).build();
    private final SiteAuthor author = SiteAuthor.on(chain);
    private final Bytes film = Rig.noise(1, 200_000);

    @AfterEach
    void stop() {
        client.close();
        chain.close();
    }

    @ParameterizedTest(name = "mined before it is run again: {0}")
    @ValueSource(booleans = {true, false})
    void aRunThatIsKilledMakesNoSecondSiteAndSendsNothingTwice(boolean mined) {
        author.write("/film.bin", film);
        chain.rpc("evm_setAutomine", false);
        try (Child first = author.start(author.creating())) {
            first.await(() -> waiting() == 4);
        }
        if (mined) {
            chain.mine(1);
        } else {
            raiseTheBaseFee();
        }

        String url = finishWhileMining(author.start(author.creating()));

        assertThat(read(url + "film.bin")).isEqualTo(film);
        assertThat(author.wallet().nonce()).isEqualTo(4);
        chain.rpc("evm_setAutomine", true);
        assertThat(author.create()).as("once a run has ended").isNotEqualTo(url);
    }

    @Test
    void aSiteThatWentLiveIsNotReplacedByALaterCreationFromItsFolder() {
        author.write("/index.html", "first");
        chain.rpc("evm_setAutomine", false);
        try (Child first = author.start(author.creating())) {
            first.await(() -> waiting() == 2);
        }
        chain.mine(1);
        chain.rpc("evm_setAutomine", true);

        String url = author.write("/index.html", "second").create();

        assertThat(author.run("releases", url)).doesNotContainPattern("\\n +2 ");
        assertThat(author.wallet().nonce()).isEqualTo(4);
    }

    @Test
    void transactionsThatAreStuckAreReplaced() {
        author.write("/film.bin", film);
        chain.rpc("evm_setAutomine", false);
        Child run = author.start(author.creating());
        run.await(() -> waiting() == 4);
        raiseTheBaseFee();

        assertThat(read(finishWhileMining(run) + "film.bin")).isEqualTo(film);
        assertThat(run.output()).contains("is stuck");
        assertThat(author.wallet().nonce()).isEqualTo(4);
    }

    @Test
    void wttpFilesShareABlockUnlessOneOwesARoyaltyToAnother() {
        WttpSite site = WttpSite.deploy(Esp.deploy(chain), author.wallet().address());
        author.write("/a.bin", film.slice(0, 40_000)).write("/b.bin", "same").write("/c.bin", "same");
        chain.rpc("evm_setAutomine", false);
        Child run = author.start("publish", author.dir().toString(), site.url());
        run.await(() -> waiting() == 4);

        finishWhileMining(run);

        assertThat(List.of(read(site.url() + "/a.bin"), read(site.url() + "/c.bin")))
                .containsExactly(film.slice(0, 40_000), Bytes.utf8("same"));
    }

    @Test
    void ofTwoPublishersAtOnceOneIsToldAndNoReleaseIsMixed() {
        String url = author.write("/film.bin", "first").create();
        SiteAuthor robot = SiteAuthor.on(chain).write("/film.bin", Rig.noise(2, film.size()));
        author.write("/film.bin", film)
                .run("access", url, "--add", robot.wallet().address().hex());
        chain.rpc("evm_setAutomine", false);
        Child winner = author.start("publish", author.dir().toString(), url);
        winner.await(() -> waiting() == 3);
        Child loser = robot.start("publish", robot.dir().toString(), url);
        loser.await(() -> waiting() == 6);

        finishWhileMining(winner);

        loser.assertExplains(1, "Someone else may have written to the site");
        assertThat(read(url + "film.bin")).isEqualTo(film);
    }

    private long waiting() {
        return Long.decode(chain.rpc("txpool_status").get("pending").asText());
    }

    private void raiseTheBaseFee() {
        chain.rpc(
                "anvil_setNextBlockBaseFeePerGas", "0x" + BigInteger.TEN.pow(12).toString(16));
        chain.mine(1);
    }

    /** Gives the last line. The base fee is held where it is, or empty blocks would bring it down. */
    private String finishWhileMining(Child run) {
        JsonNode baseFee = chain.rpc("eth_getBlockByNumber", "latest", false).get("baseFeePerGas");
        Rig.eventually().until(() -> {
            chain.rpc("anvil_setNextBlockBaseFeePerGas", baseFee);
            chain.mine(1);
            return !run.handle().isAlive();
        });
        assertThat(run.exitCode()).as(run::errors).isZero();
        return run.output().lines().reduce("", (earlier, later) -> later);
    }

    private Bytes read(String url) {
        return Bytes.wrap(Rig.unchecked(() -> client.get(url).body().readAllBytes()));
    }
}
