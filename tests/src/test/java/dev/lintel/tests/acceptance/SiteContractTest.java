package dev.lintel.tests.acceptance;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.client.SiteResponse;
import dev.lintel.protocols.hosting.RedirectRules;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.runtime.Resources;
import dev.lintel.protocols.state.ReadSet;
import dev.lintel.protocols.state.ReadTracer;
import dev.lintel.protocols.write.Author;
import dev.lintel.protocols.write.Signer;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.standalone.publish.Choices;
import dev.lintel.standalone.publish.Folder;
import dev.lintel.standalone.publish.Releaser;
import dev.lintel.standalone.send.Account;
import dev.lintel.standalone.send.Creation;
import dev.lintel.standalone.send.Draft;
import dev.lintel.standalone.send.Journal;
import dev.lintel.standalone.send.Report;
import dev.lintel.standalone.send.Sender;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.SiteAuthor;
import dev.lintel.tests.rig.Wallet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lintel's own site contract, with the publisher's code in this process. */
@Alongside
class SiteContractTest {
    private static final Anvil CHAIN = new Anvil(31337, Ports.free(), 45_000_000, 2);
    private static final LintelClient CLIENT =
            LintelClient.builder().rpc(31337, CHAIN.url()).build();
    private static final Signature REQUEST = Signature.parse("request(string[],(string,string)[])");
    private static final List<String> PATHS = List.of(
            "/index.html",
            "/404.html",
            "/a.html",
            "/a/index.html",
            "/a/b.html",
            "/a/é ?.txt",
            "/b",
            "/b.html",
            "/c/d/index.html",
            "/old/x");
    private static final List<String> RULES = List.of(
            "/old/* /a/:splat 301",
            "/old/y /b 302",
            "/c* https://c.test/:splat.x?y 302",
            "/b/* /a/:splat 200",
            "/a/ /c/d 200",
            "/z/* /b 404",
            "/* /index.html 200",
            "/* /nothing 200");
    private static final List<String> PROBES = Stream.concat(
                    PATHS.stream(),
                    Stream.of(
                            "/",
                            "/a",
                            "/a/",
                            "/a/b",
                            "/b/b",
                            "/b/é ?.txt",
                            "/b/",
                            "/c",
                            "/c/d/",
                            "/cé",
                            "/old",
                            "/old/y",
                            "/old//e f",
                            "/z/1",
                            "/rules",
                            "/_redirects",
                            "/.lintel/1"))
            .toList();

    private final SiteAuthor author = SiteAuthor.on(CHAIN);
    private final Signer signer = Signer.tryParse(author.wallet().key()).orElseThrow();
    private Site site;

    /** What Netlify would serve from a folder. */
    private record Model(Map<String, Bytes> files, String rules) {
        String answer(String path) {
            Optional<RedirectRules.Outcome> rule =
                    RedirectRules.parse(Bytes.utf8(rules)).outcomeOf(path);
            return fileAt(path)
                    .map(body -> "200 " + body.sha256())
                    .or(() -> rule.flatMap(it -> it.status() / 100 == 3
                            ? Optional.of(it.status() + " " + it.target())
                            : fileAt(it.target()).map(body -> it.status() + " " + body.sha256())))
                    .orElse("404 "
                            + files.getOrDefault("/404.html", Bytes.utf8("Not found.\n"))
                                    .sha256());
        }

        private Optional<Bytes> fileAt(String path) {
            String plain = path.replaceAll("/+", "/").replaceFirst("/$", "");
            return Stream.of(plain, plain + "/index.html", plain + ".html")
                    .map(files::get)
                    .filter(Objects::nonNull)
                    .findFirst();
        }
    }

    @AfterAll
    static void stop() {
        CLIENT.close();
        CHAIN.close();
    }

    @Test
    void whatShipsIsWhatTheSourceCompilesToAndReadsNothingOfItsBlock() {
        assertThat(Child.node("compile-site.js", List.of()))
                .as("run: npm run contract")
                .isEqualTo(Rig.json(Resources.text(SiteContract.class, "LintelSite.json")));

        author.write("/index.html", "home");
        publish();
        RpcNode node = CLIENT.node(CHAIN.id);
        Snapshot snapshot = Snapshot.latest(new Chains(Map.of(CHAIN.id, node)));
        Rig.join(CLIENT.locate("web3://" + site).read(snapshot));
        ReadSet read = Rig.join(new ReadTracer(node, node.state(), Runnable::run)
                .trace(CHAIN.id, snapshot.log().reads(), Rig.join(node.latest()).ref(), true));
        assertThat(read.fingerprints()).as("%s", read).containsOnlyKeys(site.contract());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void servesWhatAFolderWouldThroughReleasesAndRollbacks(int seed) throws IOException {
        Random random = new Random(seed);
        List<Model> releases = new ArrayList<>();
        for (int step = 0; step < 7; step++) {
            Model live;
            if (step % 3 == 2) {
                int number = 1 + random.nextInt(releases.size());
                send(author.wallet(), SiteContract.activate(number));
                live = releases.get(number - 1);
            } else {
                live = new Model(
                        PATHS.stream()
                                .filter(any -> random.nextBoolean())
                                .collect(Collectors.toMap(
                                        path -> path,
                                        path -> Rig.noise(
                                                random.nextInt(3),
                                                List.of(0, 1, 500, 24_573, 24_574, 60_000)
                                                        .get(random.nextInt(6))))),
                        RULES.stream().filter(any -> random.nextBoolean()).collect(joining("\n")));
                Utils.delete(author.dir().toFile());
                Files.createDirectory(author.dir());
                live.files.forEach(author::write);
                author.write("/_redirects", live.rules).write("/step", "" + step);
                publish();
                releases.add(live);
            }
            for (String path : PROBES) {
                assertThat(answer(path))
                        .as("%s at step %d, with %s", path, step, live.rules)
                        .isEqualTo(live.answer(path));
            }
        }
    }

    @Test
    void bytesCostUnder300GasEachAndOnlyOnceAndAnyClientReadsThem() throws IOException {
        Bytes film = Rig.noise(1, 500_000);
        String text = "again and ".repeat(9000);
        author.write("/film.bin", film).write("/a.txt", text);
        IntStream.range(0, 50).forEach(i -> author.write("/small/" + i + ".bin", Rig.noise(100 + i, 1000)));

        List<JsonNode> first = publish();
        assertThat(DevChain.gasOf(first)).as("with the creation").isLessThan(300 * 550_000L);
        assertThat(first)
                .hasSizeLessThan(12)
                .filteredOn(receipt -> !receipt.get("logs").isEmpty())
                .singleElement()
                .isEqualTo(first.get(first.size() - 1))
                .matches(last -> last.get("logs").size() == 1);
        assertThat(Child.node(
                                "reference-client.js",
                                List.of("31337", CHAIN.url(), url("/film.bin") + "?chunk=1", url("/a.txt")))
                        .findValuesAsText("body"))
                .containsExactly(film.hex(), Bytes.utf8(text).hex());
        assertThat(gasToRead("/film.bin")).isLessThan(10_000_000);
        assertThat(publish()).isEmpty();

        Files.delete(author.dir().resolve("film.bin"));
        publish();
        author.write("/other name.png", film);
        assertThat(DevChain.gasOf(publish())).isLessThan(300_000);
        assertThat(answer("/other name.png")).isEqualTo("200 " + film.sha256());
    }

    @Test
    void oneChangeAmongThousandsOfFilesCostsAboutWhatItDoesAmongTenAndReadsStayCheap() {
        LongUnaryOperator oneChangeOf = count -> {
            LongStream.range(0, count).forEach(i -> author.write("/" + i + ".txt", "file " + i));
            publish();
            author.write("/3.txt", Rig.noise(count, 500));
            return DevChain.gasOf(publish());
        };
        long ofTen = oneChangeOf.applyAsLong(10);

        assertThat(oneChangeOf.applyAsLong(5000)).isLessThan(ofTen * 5 / 4);
        author.write(
                "/_redirects",
                IntStream.range(0, 1000)
                        .mapToObj(i -> "/a/long/way/down/to/" + i + "/* /:splat")
                        .collect(joining("\n")));
        publish();
        assertThat(answer("/4999.txt"))
                .isEqualTo("200 " + Bytes.utf8("file 4999").sha256());
        assertThat(Stream.of("/4999.txt", "/missing", "/a/long/way/down/to/999/" + "é".repeat(900))
                        .map(this::gasToRead))
                .allMatch(gas -> gas < 10_000_000);
    }

    @Test
    void aSiteFindsPacksWhoseNumbersTakeMoreThanOneByte() {
        author.write("/index.html", "first");
        publish();
        for (int round = 0; round < 2; round++) {
            send(
                    author.wallet(),
                    SiteContract.store(
                            Rig.join(new SiteContract(CLIENT.node(CHAIN.id), site.contract()).status())
                                    .tip(),
                            Collections.nCopies(130, Bytes.EMPTY)));
            author.write("/index.html", "round " + round);
            publish();

            assertThat(answer("/"))
                    .isEqualTo("200 " + Bytes.utf8("round " + round).sha256());
        }
    }

    @Test
    void aSplatCannotLeadToAnotherHost() {
        author.write("/_redirects", "/go/* /:splat");
        publish();

        assertThat(Stream.of("/go//a.test", "/go/%2Fa.test", "/go/%5Ca.test", "/go/a%0D%0Ab")
                        .map(path ->
                                CLIENT.get("web3://" + site + path).headers().joined("Location")))
                .containsExactly("/a.test", "/%2Fa.test", "/%5Ca.test", "/a%0D%0Ab");
    }

    @Test
    void onlyTheOwnerAndItsPublishersWriteAndTheSiteChangesHandsInTwoSteps() {
        author.write("/index.html", "home");
        publish();
        Wallet owner = author.wallet();
        Wallet robot = Wallet.on(CHAIN);
        Wallet heir = Wallet.on(CHAIN);
        Bytes store = SiteContract.store(
                Rig.join(new SiteContract(CLIENT.node(CHAIN.id), site.contract()).status())
                        .tip(),
                List.of());
        List<Bytes> writes = List.of(
                store,
                SiteContract.activate(1),
                SiteContract.setPublishers(List.of()),
                SiteContract.offerTo(Address.STRANGER),
                SiteContract.accept());
        Function<Wallet, List<Boolean>> may =
                who -> writes.stream().map(data -> succeeds(who, data, 0)).toList();

        assertThat(may.apply(robot)).containsOnly(false);
        send(owner, SiteContract.setPublishers(List.of(robot.address())));
        send(owner, SiteContract.offerTo(heir.address()));
        assertThat(Stream.of(owner, robot, heir).map(may))
                .containsExactly(
                        List.of(true, true, true, true, false),
                        List.of(true, true, false, false, false),
                        List.of(false, false, false, false, true));
        send(heir, SiteContract.accept());
        assertThat(Stream.of(owner, robot).map(may).flatMap(List::stream)).containsOnly(false);
        assertThat(List.of(
                        succeeds(heir, store, 0),
                        succeeds(heir, store, 1),
                        succeeds(heir, Bytes.EMPTY, 1),
                        succeeds(heir, SiteContract.activate(2), 0),
                        succeeds(heir, SiteContract.store(Bytes.wrap(new byte[20]), List.of()), 0)))
                .as("no money, no release that is not there, and no write that builds on other packs")
                .containsExactly(true, false, false, false, false);
    }

    private List<JsonNode> publish() {
        long before = CHAIN.head();
        Account account = account(signer);
        Journal journal = Journal.of(author.state(), account);
        Releaser releaser = new Releaser(
                account,
                Folder.read(author.dir(), List.of(), Optional.empty()),
                Choices.compressing(true),
                Report.silent());
        site = (site == null
                        ? releaser.publishToNew(
                                new Creation(account, journal, author.dir(), SiteContract.creationCode()), journal)
                        : releaser.publishTo(site, journal))
                .orElseThrow();
        return CHAIN.receiptsOf(signer.address(), before);
    }

    private void send(Wallet from, Bytes data) {
        Account account = account(Signer.tryParse(from.key()).orElseThrow());
        Sender sender = Sender.of(account, Journal.of(author.state(), account), Report.silent());
        sender.send(new Draft(site.contract(), data, BigInteger.ZERO, 10_000_000));
        sender.finish();
    }

    private static Account account(Signer key) {
        return new Account(
                CHAIN.id,
                Rig.join(Author.of(CLIENT.node(CHAIN.id), key.address(), Author.DEFAULT_GAS_CAP)),
                key,
                Optional.empty());
    }

    private boolean succeeds(Wallet from, Bytes data, long wei) {
        return Rig.join(CLIENT.node(CHAIN.id)
                        .call(
                                new Call(from.address(), site.contract(), data, BigInteger.valueOf(wei)),
                                BlockTag.LATEST))
                instanceof CallResult.Returned;
    }

    private long gasToRead(String path) {
        return Rig.join(CLIENT.node(CHAIN.id)
                        .mempool()
                        .estimateGas(Call.to(
                                site.contract(),
                                REQUEST.encode(
                                        Values.from(Stream.of(path.substring(1).split("/"))), Values.of()))))
                .orElseThrow();
    }

    private String url(String path) {
        return "web3://" + site + Percent.encode(path).replace("%2F", "/");
    }

    private String answer(String path) {
        try (SiteResponse response = CLIENT.get(url(path) + "?ignored=1")) {
            return response.status() + " "
                    + response.headers()
                            .first("Location")
                            .orElse(Bytes.wrap(Rig.unchecked(response.body()::readAllBytes))
                                    .sha256()
                                    .hex());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
