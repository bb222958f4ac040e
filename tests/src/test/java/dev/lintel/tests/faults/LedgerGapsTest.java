package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.pipeline.royalties.Bookkeeper;
import dev.lintel.pipeline.royalties.FollowedHeads;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.store.ledger.Accounts;
import dev.lintel.store.ledger.LedgerState;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Providers;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A ledger, stepped by hand, on nodes that have lost or will not give what it needs. */
@Alongside
class LedgerGapsTest {
    private static final Bytes DATA = Bytes.utf8("paid for");

    private final OwnRedis redis = new OwnRedis();
    private final Anvil chain = new Anvil(31337);
    private final RpcProxy proxy = new RpcProxy(chain);
    private final Accounts accounts = new Accounts(redis.scripts());
    private final Address publisher = chain.account(1);
    private final List<JsonNode> notices = new CopyOnWriteArrayList<>();
    private final List<LedgerState.Gap> gaps = new CopyOnWriteArrayList<>();
    private final Map<String, Long> heights = new ConcurrentHashMap<>();
    private Esp esp;
    private long deployedAt;
    private Bookkeeper bookkeeper;

    @BeforeEach
    void deploy() {
        chain.mine(40);
        esp = Esp.deploy(chain);
        deployedAt = chain.head();
        esp.register(DATA, publisher);
        restart();
    }

    @AfterEach
    void stop() {
        proxy.close();
        chain.close();
        redis.close();
    }

    @ParameterizedTest
    @CsvSource({
        "403, -32602, Archive requests require a personal token",
        "200, -32000, Votre offre ne le permet pas",
        "200, 3,      execution reverted",
        "500, -32603, Internal error"
    })
    void aPaymentWhoseStateIsRefusedInAnyWordsIsLastKnownAndLaterOnesAreExact(int status, int code, String words) {
        settle();
        String whileDown = esp.pay(DATA);
        chain.mine(3);
        long oldest = chain.head();
        proxy.refuse(
                call -> RpcProxy.is(call, "eth_call") && heightOf(call.at("/params/1")) < oldest, status, code, words);
        restart();
        String later = esp.pay(DATA);

        settle();

        assertThat(notices)
                .extracting(it -> it.at("/data/transactionHash").asText() + " "
                        + it.at("/data/attribution").asText())
                .containsExactly(whileDown + " last-known", later + " exact");
        assertThat(earned()).isEqualTo(esp.balance(publisher));
    }

    @Test
    void anOutageOfCallsIsWaitedOutAndLosesNoExactness() {
        settle();
        esp.pay(DATA);
        proxy.refuse(call -> RpcProxy.is(call, "eth_call"), 500, -32603, "Internal error");
        assertThatThrownBy(this::step).hasMessageContaining("Internal error");
        proxy.behave();

        settle();

        assertThat(notices)
                .extracting(it -> it.at("/data/attribution").asText())
                .containsExactly("exact");
    }

    @ParameterizedTest
    @ValueSource(ints = {-10, 5})
    void historyStartsAtTheRegistryWhetherOrNotItsFirstStateIsKept(int oldestAfterDeployment) {
        chain.mine(20);
        proxy.refuse(
                call -> RpcProxy.is(call, "eth_getCode")
                        && heightOf(call.at("/params/1")) < deployedAt + oldestAfterDeployment,
                200,
                -32000,
                "gone");

        assertThat(settle().backfill().from()).isEqualTo(deployedAt);
    }

    @ParameterizedTest
    @CsvSource({"4444, pruned history unavailable", "-32000, ask someone else"})
    void historyEndsOnPrunedLogsSaysWhatIsMissingAndIsMendedByAFullNode(int code, String words) {
        esp.pay(DATA);
        BigInteger lost = esp.balance(publisher);
        chain.mine(30);
        long oldest = chain.head();
        esp.pay(DATA);
        proxy.refuse(
                call -> RpcProxy.is(call, "eth_getLogs") && heightOf(call.at("/params/0/fromBlock")) < oldest,
                200,
                code,
                words);

        assertThat(settle().gaps())
                .containsExactly(new LedgerState.Gap(deployedAt, oldest - 1, false))
                .isEqualTo(gaps);
        assertThat(earned()).isEqualTo(esp.balance(publisher).subtract(lost));

        proxy.behave();
        restart();
        Rig.eventually().until(() -> settle().gaps().isEmpty());
        assertThat(earned()).isEqualTo(esp.balance(publisher));
        assertThat(notices).isEmpty();
    }

    @Test
    void historyIsReadByReceiptsWhereNoQueryIsTaken() {
        esp.pay(DATA);
        Providers.noLogQueries(proxy);

        assertThat(settle().gaps()).isEmpty();
        assertThat(earned()).isEqualTo(esp.balance(publisher)).isPositive();
    }

    @Test
    void aBlockThatCannotBeReadHoldsUpNoLaterNoticeAndItsOwnFollowsOnceItCan() {
        settle();
        String before = esp.pay(DATA);
        String hidden = esp.pay(DATA);
        String hash = chain.headHash();
        long height = chain.head();
        String after = esp.pay(DATA);
        proxy.meddle(
                call -> call.toString().contains(hash) && !RpcProxy.is(call, "eth_call"),
                (call, node) -> RpcProxy.result(call, List.of()));

        assertThat(settle().gaps()).containsExactly(new LedgerState.Gap(height, height, true));
        proxy.behave();
        Rig.eventually().until(() -> settle().gaps().isEmpty() && notices.size() == 3);

        assertThat(notices)
                .extracting(it -> it.at("/data/transactionHash").asText())
                .containsExactly(before, after, hidden);
        assertThat(earned()).isEqualTo(esp.balance(publisher));
    }

    @Test
    void aBlockThatIsOddForGoodDoesNotHideTheRestOfItsGap() {
        settle();
        esp.pay(DATA);
        String odd = chain.headHash();
        long height = chain.head();
        String behindIt = esp.pay(DATA);
        String passing = chain.headHash();
        String after = esp.pay(DATA);
        Consumer<List<String>> hide = hashes -> proxy.meddle(
                call -> hashes.stream().anyMatch(call.toString()::contains) && !RpcProxy.is(call, "eth_call"),
                (call, node) -> RpcProxy.result(call, List.of()));
        hide.accept(List.of(odd, passing));
        assertThat(settle().gaps()).containsExactly(new LedgerState.Gap(height, height + 1, true));

        hide.accept(List.of(odd));

        Rig.eventually()
                .until(() -> settle().gaps().equals(List.of(new LedgerState.Gap(height, height, true)))
                        && notices.size() == 2);
        assertThat(notices)
                .extracting(it -> it.at("/data/transactionHash").asText())
                .containsExactly(after, behindIt);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void noPaymentIsMissedWhereHeadersHaveTheBloomOfTheBlockBefore(boolean marked) {
        Providers.lateBlooms(proxy, marked);
        chain.mine(1);
        settle();
        for (int i = 0; i < 3; i++) {
            Pages.deploy(chain).clear("/");
            esp.pay(DATA);
            chain.mine(1);
            settle();
        }

        assertThat(notices).hasSize(3);
        assertThat(earned()).isEqualTo(esp.balance(publisher));
    }

    private void restart() {
        bookkeeper = new Bookkeeper(
                chain.id,
                new EspRegistries.Deployment(esp.registry(), 0),
                chain.nodeAt(RpcLimits.DEFAULT, proxy.url()),
                accounts,
                events ->
                        Uni.createFrom().voidItem().invoke(() -> events.forEach(event -> notices.add(Rig.json(event)))),
                gaps::add);
    }

    private boolean step() {
        LongStream.rangeClosed(heights.size(), chain.head())
                .forEach(number -> heights.put(
                        chain.rpc("eth_getBlockByNumber", "0x" + Long.toHexString(number), false)
                                .get("hash")
                                .asText(),
                        number));
        BlockRef head = new BlockRef(chain.head(), Bytes.fromHex(chain.headHash()));
        return Rig.join(bookkeeper.step(FollowedHeads.at(head)));
    }

    private LedgerState settle() {
        Rig.eventually().ignoreException(LintelException.class).until(() -> !step());
        LedgerState state = totals().state().orElseThrow();
        assertThat(state.head().number()).isEqualTo(chain.head());
        assertThat(state.backfill().done()).isTrue();
        return state;
    }

    private BigInteger earned() {
        return totals().royalties();
    }

    private Accounts.Totals totals() {
        return Rig.join(accounts.totals(new Site(chain.id, esp.registry()), publisher));
    }

    /** The height that a parameter names. What is latest, or no block of this chain's, is the highest of all. */
    private long heightOf(JsonNode block) {
        return block.has("blockHash")
                ? heights.getOrDefault(block.get("blockHash").asText(), Long.MAX_VALUE)
                : block.asText().startsWith("0x") ? Long.decode(block.asText()) : Long.MAX_VALUE;
    }
}
