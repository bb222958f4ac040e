package dev.lintel.pipeline.royalties;

import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.store.ledger.Accounts;
import dev.lintel.store.ledger.LedgerState;
import dev.lintel.store.ledger.LedgerStore;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Keeps one registry's ledger, a step at a time. It has a position of its own and reads for itself each block that the follower does not vouch for, so unlike
 * the cache it forgets no block, and however long it takes it delays no invalidation.
 */
public final class Bookkeeper {
    private static final int MOST_BLOCKS = 64;

    private final Site site;
    private final long fromBlock;
    private final Archive chain;
    private final LedgerStore ledger;
    private final Books books;
    private final HistoryReader history;
    private final Gaps gaps;
    private final Function<List<String>, Uni<Void>> announce;
    private int width = MOST_BLOCKS;
    private long epochsSeen;

    /**
     * Prepares to keep a ledger.
     *
     * @param announce puts events on Kafka in order, and completes when Kafka has them
     * @param onGap is told of blocks that had to be passed over
     */
    public Bookkeeper(
            ChainId id,
            EspRegistries.Deployment deployment,
            Archive chain,
            Accounts accounts,
            Function<List<String>, Uni<Void>> announce,
            Consumer<LedgerState.Gap> onGap) {
        this.site = new Site(id, deployment.registry());
        this.fromBlock = deployment.fromBlock();
        this.chain = chain;
        this.ledger = accounts.ledgerOf(site);
        this.books = new Books(site, chain, ledger);
        this.history = new HistoryReader(site.contract(), chain, books, onGap);
        this.gaps = new Gaps(chain, books, history, onGap);
        this.announce = announce;
    }

    /** Steps must not overlap. Says whether there is more to do at once. */
    public Uni<Boolean> step(FollowedHeads followed) {
        return ledger.position()
                .call(this::announceUnsent)
                .chain(position -> position.state()
                        .map(state -> Uni.createFrom().item(state))
                        .orElseGet(() -> open(followed.first())))
                .chain(state -> doubted(state, followed.epochs() + chain.timesMisled()))
                .chain(before -> follow(before, followed)
                        .call(after -> after.equals(before)
                                ? Uni.createFrom().voidItem()
                                : ledger.position().call(this::announceUnsent))
                        .chain(gaps::retry)
                        .chain(history::step)
                        .map(after -> !after.equals(before)));
    }

    private Uni<LedgerState> open(BlockRef first) {
        return (fromBlock > 0 ? Uni.createFrom().item(fromBlock) : history.start(first.number()))
                .chain(from -> books.save(new LedgerState(
                        1, List.of(first), new LedgerState.Backfill(from, from, first.number()), List.of())));
    }

    /** After a new epoch or a false bloom, the last blocks that were passed over on another's word are read after all. */
    private Uni<LedgerState> doubted(LedgerState state, long epochs) {
        if (epochs == epochsSeen) {
            return Uni.createFrom().item(state);
        }
        chain.doubtBlooms();
        long head = state.head().number();
        long from = Math.max(head - MOST_BLOCKS, state.backfill().to()) + 1;
        return (from > head
                        ? Uni.createFrom().item(state)
                        : books.save(state.backfilling(state.backfill()).with(new LedgerState.Gap(from, head, true))))
                .invoke(() -> epochsSeen = epochs);
    }

    private Uni<?> announceUnsent(LedgerStore.Position position) {
        return position.unsent().isEmpty()
                ? Uni.createFrom().voidItem()
                : announce.apply(position.unsent())
                        .chain(() -> ledger.sent(position.unsent()))
                        .chain(ledger::position)
                        .chain(this::announceUnsent);
    }

    /**
     * Never goes above the follower's head. So a lower head counts as a rollback only once the follower, which watches for
     * lagging nodes, has taken it for one.
     */
    private Uni<LedgerState> follow(LedgerState state, FollowedHeads heads) {
        BlockRef at = state.head();
        BlockRef followed = heads.head();
        if (at.equals(followed)) {
            return Uni.createFrom().item(state);
        }
        if (heads.quiet().contains(at)) {
            return books.save(state.advancedTo(followed));
        }
        return chain.latest()
                .chain(latest -> latest.number() < followed.number()
                        ? chain.highest()
                        : Uni.createFrom().item(latest))
                .chain(latest -> {
                    if (latest.number() <= at.number()) {
                        return latest.ref().equals(at) || !latest.ref().equals(followed)
                                ? Uni.createFrom().item(state)
                                : rewind(state, latest);
                    }
                    if (followed.number() <= at.number()) {
                        return Uni.createFrom().item(state);
                    }
                    long top = Math.min(followed.number(), latest.number());
                    Uni<List<BlockHeader>> next = latest.follows(at)
                            ? Uni.createFrom().item(List.of(latest))
                            : chain.headers(at.number() + 1, Math.min(top, at.number() + width));
                    return extend(state, next, latest, top);
                });
    }

    private Uni<LedgerState> rewind(LedgerState state, BlockHeader latest) {
        return new Rewind(site.chain(), chain, ledger, latest).run(state);
    }

    /** Fewer blocks are asked for after a failure, until the one that cannot be read is the first. */
    private Uni<LedgerState> extend(LedgerState state, Uni<List<BlockHeader>> next, BlockHeader latest, long top) {
        boolean narrowest = width == 1 || top == state.head().number() + 1;
        return next.chain(blocks -> blocks.get(0).follows(state.head())
                        ? books.bookNews(state, linked(blocks), LedgerState::advancedTo)
                        : rewind(state, latest))
                .invoke(() -> width = Math.min(MOST_BLOCKS, width * 2))
                .onFailure(ReadableBlocks.REFUSAL)
                .recoverWithUni(failure -> {
                    width = 1;
                    return narrowest
                            ? gaps.passOver(state, top, failure)
                            : Uni.createFrom().failure(failure);
                });
    }

    /** The chain can change between two of a batch's answers. Only the part that links up is used. */
    private static List<BlockHeader> linked(List<BlockHeader> blocks) {
        int count = 1;
        while (count < blocks.size()
                && blocks.get(count).follows(blocks.get(count - 1).ref())) {
            count++;
        }
        return blocks.subList(0, count);
    }
}
