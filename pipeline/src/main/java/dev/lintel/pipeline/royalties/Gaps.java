package dev.lintel.pipeline.royalties;

import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.esp.RegistryEvent;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.store.ledger.LedgerState;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Blocks that the node will not give while it gives later ones. They are set aside, so that later notices go out, and are
 * asked for again, so that nothing is lost if the node or the operator mends it.
 */
final class Gaps {
    /** New blocks are waited for this long before any is set aside. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(15);
    private static final int MOST_BLOCKS = 64;

    private final Archive chain;
    private final Books books;
    private final HistoryReader history;
    private final Consumer<LedgerState.Gap> onGap;
    private final ReadableBlocks readable;
    private Optional<BlockRef> stuckAt = Optional.empty();
    private Instant stuckSince = Instant.MIN;
    private Duration pause = Duration.ZERO;
    private Instant retryAt = Instant.MIN;
    private int width = 1;

    Gaps(Archive chain, Books books, HistoryReader history, Consumer<LedgerState.Gap> onGap) {
        this.chain = chain;
        this.books = books;
        this.history = history;
        this.onGap = onGap;
        this.readable = new ReadableBlocks(number -> chain.header(number)
                .chain(block -> chain.logs(List.of(block), RegistryEvent.SIGNATURES))
                .replaceWith(true));
    }

    /** The blocks after the ledger's head could not be read. Once that has lasted, goes on from the first that can. */
    Uni<LedgerState> passOver(LedgerState state, long followed, Throwable failure) {
        BlockRef at = state.head();
        if (!stuckAt.equals(Optional.of(at))) {
            stuckAt = Optional.of(at);
            stuckSince = Instant.now();
        }
        if (Instant.now().isBefore(stuckSince.plus(PATIENCE))) {
            return Uni.createFrom().failure(failure);
        }
        // A head that has been orphaned must be rewound first. One that the node no longer has is too old for that.
        return chain.isCanonical(at)
                .onFailure(ReadableBlocks.REFUSAL)
                .recoverWithItem(true)
                .chain(stands -> stands
                        ? readable.firstAfter(at.number() + 1, followed)
                        : Uni.createFrom().item(Optional.<Long>empty()))
                .chain(first -> first.isEmpty()
                        ? Uni.createFrom().failure(failure)
                        : chain.header(first.get()).chain(block -> {
                            LedgerState.Gap gap = new LedgerState.Gap(at.number() + 1, block.number() - 1, true);
                            return books.save(state.advancedTo(new BlockRef(gap.to(), block.parentHash()))
                                            .with(gap))
                                    .invoke(() -> {
                                        pause = Duration.ZERO;
                                        retryAt = Instant.MIN;
                                        onGap.accept(gap);
                                    });
                        }));
    }

    /** Asks for the start of the first gap again, if it is time. */
    Uni<LedgerState> retry(LedgerState state) {
        if (state.gaps().isEmpty() || Instant.now().isBefore(retryAt)) {
            return Uni.createFrom().item(state);
        }
        LedgerState.Gap gap = state.gaps().get(0);
        return (gap.news() ? fill(state, gap) : history.reopen(state)).chain(filled -> {
            if (filled.isPresent()) {
                width = Math.min(MOST_BLOCKS, width * 2);
                pause = Duration.ZERO;
                return Uni.createFrom().item(filled.get());
            }
            width = 1;
            pause = Collections.min(List.of(pause.multipliedBy(2).plusSeconds(1), LONGEST_PAUSE));
            retryAt = Instant.now().plus(pause);
            // What lies behind a block that is odd for good may be readable.
            return (gap.news() ? readable.firstAfter(gap.from(), gap.to()) : history.firstReadableIn(gap))
                    .chain(first -> books.save(first.map(state::gapSplitAt).orElseGet(state::gapPutOff)));
        });
    }

    private Uni<Optional<LedgerState>> fill(LedgerState state, LedgerState.Gap gap) {
        return chain.headers(gap.from(), Math.min(gap.to(), gap.from() + width - 1))
                // After a reorg that the ledger has yet to undo, these would be booked beside the orphans of the same
                // payments.
                .call(() -> chain.isCanonical(state.head()).invoke(stands -> {
                    if (!stands) {
                        throw Problem.NODE_BEHIND.because("The ledger's head has been orphaned.");
                    }
                }))
                .chain(blocks -> books.bookNews(state, blocks, (now, block) -> now.filledTo(block.number())))
                .map(Optional::of)
                .onFailure(ReadableBlocks.REFUSAL)
                .recoverWithItem(Optional.empty());
    }
}
