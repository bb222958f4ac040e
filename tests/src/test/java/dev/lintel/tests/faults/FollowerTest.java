package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.pipeline.follow.Follower;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.tests.rig.Alongside;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the follower makes of blocks, reorgs and crashes. */
@Alongside
class FollowerTest extends SteppedFollower {

    @Test
    void aBlockCostsOneCallAndOneMoreIfItMayHoldAnEvent() {
        chain.mine(1);
        catchUp();
        pages.clear("/a");
        catchUp();

        assertThat(proxy.calls)
                .extracting(call -> call.get("method").asText())
                .containsExactly("eth_getBlockByNumber", "eth_getBlockByNumber", "eth_getBlockReceipts");
        assertThat(events()).containsExactly("event /a");
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "3, 1", "1, 4", "70, 80", "3, 0"})
    void aReorgUndoesTheOldBranchAndReplaysTheNew(int oldLength, int newLength) {
        pages.clear("/kept");
        long fork = chain.head();
        Runnable reorg = chain.bookmark();
        pages.clear("/old");
        chain.mine(oldLength - 1);
        catchUp();
        sent.clear();

        reorg.run();
        if (newLength > 0) {
            pages.clear("/new");
            chain.mine(newLength - 1);
        }
        catchUp();

        assertThat(sent.get(0).move().base().number()).isEqualTo(fork);
        assertThat(events()).isEqualTo(newLength > 0 ? List.of("reorg /old", "event /new") : List.of("reorg /old"));
    }

    @Test
    void everyEventOfABusyBlockIsUndone() {
        Runnable reorg = chain.bookmark();
        List<String> paths = clearInOneBlock(20);
        catchUp();
        sent.clear();

        reorg.run();
        chain.mine(2);
        catchUp();

        assertThat(events())
                .isEqualTo(paths.stream().map(path -> "reorg " + path).toList());
        assertThat(redis.keys("*:trail:busy")).isEmpty();
    }

    @Test
    void whenThereIsTooMuchToUndoAQuietBlockStillKeepsItsEvents() {
        Runnable reorg = chain.bookmark();
        pages.clear("/quiet");
        for (int block = 0; block < 6; block++) {
            pages.clear(IntStream.range(0, 100)
                    .mapToObj(i -> "/" + "x".repeat(450) + i)
                    .toArray(String[]::new));
            catchUp();
        }
        sent.clear();

        reorg.run();
        chain.mine(8);
        catchUp();

        assertThat(events()).hasSize(7).startsWith("reorg /quiet").endsWith("reorg *");
    }

    @Test
    void aBusyBlockIsKeptWholeOnlyWhileItIsNew() {
        clearInOneBlock(20);
        chain.mine(127);
        catchUp();
        assertThat(redis.keys("*:trail:busy")).hasSize(1);

        chain.mine(1);
        catchUp();

        assertThat(redis.keys("*:trail:busy")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"a long gap", "a reorg deeper than the trail", "a reset"})
    void whatCannotBeReplayedStartsAfresh(String what) {
        if (what.equals("a long gap")) {
            chain.mine(401);
        } else if (what.equals("a reset")) {
            chain.rpc("anvil_reset");
            chain.mine(3);
        } else {
            Runnable reorg = chain.bookmark();
            chain.mine(110);
            catchUp();
            sent.clear();
            reorg.run();
            pages.clear("/new");
            chain.mine(120);
        }

        catchUp();

        assertThat(sent)
                .singleElement()
                .extracting(step -> step.move().previous())
                .isNull();
    }

    @Test
    void aStepThatKafkaDidNotAcknowledgeIsSentAgainByWhoeverComesNext() {
        Runnable reorg = chain.bookmark();
        pages.clear("/old");
        kafkaAcknowledges = false;
        assertThatThrownBy(this::step).matches(LintelException.of(Problem.UNAVAILABLE));
        kafkaAcknowledges = true;
        reorg.run();
        pages.clear("/new");

        follower = follower("two", proxy.url());
        assertThat(step()).isEqualTo(Follower.Outcome.STANDBY);
        catchUp();

        assertThat(events()).containsExactly("event /old", "event /old", "reorg /old", "event /new");
        assertThat(sent.get(1)).isEqualTo(sent.get(0));
    }

    private List<String> clearInOneBlock(int count) {
        List<String> paths = IntStream.range(0, count).mapToObj(i -> "/" + i).toList();
        chain.sendTogether(
                pages.address(),
                paths.stream()
                        .map(path -> Signature.parse("clear(string[])").encode((Object) Values.of(path)))
                        .toList());
        return paths;
    }
}
