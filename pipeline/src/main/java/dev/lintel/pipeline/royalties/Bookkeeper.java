package dev.lintel.pipeline.royalties;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.chain.LogRange;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.esp.Registry;
import dev.lintel.protocols.esp.RegistryEvent;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.store.ledger.Accounts;
import dev.lintel.store.ledger.LedgerState;
import dev.lintel.store.ledger.LedgerStore;
import io.smallrye.mutiny.Uni;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Keeps one registry's ledger, a step at a time. It has a position of its own and reads the chain for itself, so unlike
 * the cache it never skips a gap, and however long it takes it delays no invalidation.
 */
public final class Bookkeeper {
    private static final int MOST_BLOCKS = 64;
    private static final long FIRST_RANGE = 2000;
    private static final long WIDEST_RANGE = 100_000;

    /** History is read between live steps, so a slice of it is kept short. */
    private static final int HISTORY_BLOCKS_IN_A_STEP = 20;

    private final Site site;
    private final long fromBlock;
    private final Archive chain;
    private final LedgerStore ledger;
    private final Attributor attributor;
    private final Function<List<String>, Uni<Void>> announce;
    private final LogRange range = new LogRange(FIRST_RANGE, WIDEST_RANGE);

    /** {@code announce} puts events on Kafka in order, and completes when Kafka has them. */
    public Bookkeeper(
            ChainId id,
            EspRegistries.Deployment deployment,
            Archive chain,
            Accounts accounts,
            Function<List<String>, Uni<Void>> announce) {
        this.site = new Site(id, deployment.registry());
        this.fromBlock = deployment.fromBlock();
        this.chain = chain;
        this.ledger = accounts.ledgerOf(site);
        this.attributor = new Attributor(chain, new Registry(chain, site.contract()), ledger);
        this.announce = announce;
    }

    /**
     * Steps must not overlap. Says whether there is more to do at once.
     *
     * @param first the follower's first head. For a new ledger, what is up to it is history and what is after it is news
     * @param head the follower's latest head
     */
    public Uni<Boolean> step(BlockRef first, BlockRef head) {
        return ledger.position()
                .call(this::announceUnsent)
                .chain(position -> position.state()
                        .map(state -> Uni.createFrom().item(state))
                        .orElseGet(() -> open(first)))
                .chain(before -> follow(before, head)
                        .call(after -> after.equals(before)
                                ? Uni.createFrom().voidItem()
                                : ledger.position().call(this::announceUnsent))
                        .chain(this::backfill)
                        .map(after -> !after.equals(before)));
    }

    private Uni<LedgerState> open(BlockRef first) {
        return (fromBlock > 0 ? Uni.createFrom().item(fromBlock) : chain.deployedAt(site.contract(), 0, first.number()))
                .chain(from -> ledger.add(
                        new LedgerState(1, List.of(first), new LedgerState.Backfill(from, from, first.number())),
                        List.of(),
                        false));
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
    private Uni<LedgerState> follow(LedgerState state, BlockRef followed) {
        BlockRef at = state.head();
        if (at.equals(followed)) {
            return Uni.createFrom().item(state);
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
                            : chain.headers(at.number() + 1, Math.min(top, at.number() + MOST_BLOCKS));
                    return next.chain(blocks ->
                            blocks.get(0).follows(at) ? extend(state, linked(blocks)) : rewind(state, latest));
                });
    }

    private Uni<LedgerState> rewind(LedgerState state, BlockHeader latest) {
        return new Rewind(site.chain(), chain, ledger, latest).run(state);
    }

    private Uni<LedgerState> extend(LedgerState state, List<BlockHeader> blocks) {
        BlockRef last = blocks.get(blocks.size() - 1).ref();
        return chain.logs(blocks, RegistryEvent.SIGNATURES).map(this::byBlock).chain(events -> {
            Uni<LedgerState> progress = Uni.createFrom().item(state);
            for (BlockHeader block : blocks.stream()
                    .filter(it -> events.containsKey(it.ref()) || it.ref().equals(last))
                    .toList()) {
                progress = progress.chain(now ->
                        book(now.advancedTo(block.ref()), block, events.getOrDefault(block.ref(), List.of()), true));
            }
            return progress;
        });
    }

    private Uni<LedgerState> backfill(LedgerState state) {
        LedgerState.Backfill history = state.backfill();
        if (history.done()) {
            return Uni.createFrom().item(state);
        }
        long to = range.end(history.next(), history.to());
        return chain.logsOf(site.contract(), history.next(), to).chain(logs -> {
            if (logs.isEmpty()) {
                if (!range.halve(history.next(), to)) {
                    throw Problem.NODE_FAILED.because("The node will not give the registry's logs even for one block.");
                }

                return backfill(state);
            }
            Map<BlockRef, List<RegistryEvent>> events = byBlock(logs.get());
            List<BlockRef> blocks = events.keySet().stream()
                    .sorted(Comparator.comparingLong(BlockRef::number))
                    .limit(HISTORY_BLOCKS_IN_A_STEP)
                    .toList();
            boolean all = blocks.size() == events.size();
            if (all) {
                range.widen();
            } else {
                range.narrowTo(history.next(), blocks.get(blocks.size() - 1).number());
            }
            Uni<LedgerState> progress = Uni.createFrom().item(state);
            for (BlockRef block : blocks) {
                progress = progress.chain(now -> headerOf(block)
                        .chain(header -> book(
                                now.backfilledTo(block.number()), header, requireNonNull(events.get(block)), false)));
            }
            return all ? progress.chain(now -> ledger.add(now.backfilledTo(to), List.of(), false)) : progress;
        });
    }

    private Uni<LedgerState> book(LedgerState next, BlockHeader block, List<RegistryEvent> events, boolean news) {
        if (events.isEmpty()) {
            return ledger.add(next, List.of(), news);
        }
        return attributor
                .attribute(block, events)
                .chain(payees -> ledger.timesOrphaned(block.ref())
                        .map(times -> new Entries(site, block, times))
                        .chain(entries -> ledger.add(
                                next,
                                events.stream()
                                        .map(event -> entries.of(event, payees))
                                        .toList(),
                                news)));
    }

    private Uni<BlockHeader> headerOf(BlockRef block) {
        return chain.header(block.number()).invoke(header -> {
            if (!header.ref().equals(block)) {
                throw Problem.NODE_BEHIND.because("Block " + block.number() + " was orphaned while it was read.");
            }
        });
    }

    /** Any contract can emit a log with these signatures. Only the registry's count. */
    private Map<BlockRef, List<RegistryEvent>> byBlock(List<Log> logs) {
        return logs.stream()
                .filter(log -> log.address().equals(site.contract()))
                .flatMap(log -> RegistryEvent.of(log).stream())
                .collect(Collectors.groupingBy(event -> event.log().block()));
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
