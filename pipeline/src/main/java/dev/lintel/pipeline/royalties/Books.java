package dev.lintel.pipeline.royalties;

import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.Registry;
import dev.lintel.protocols.esp.RegistryEvent;
import dev.lintel.store.ledger.LedgerState;
import dev.lintel.store.ledger.LedgerStore;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/** Writes one registry's events into its ledger. */
final class Books {
    private final Site registry;
    private final Archive chain;
    private final LedgerStore ledger;
    private final Attributor attributor;

    Books(Site registry, Archive chain, LedgerStore ledger) {
        this.registry = registry;
        this.chain = chain;
        this.ledger = ledger;
        this.attributor = new Attributor(chain, new Registry(chain, registry.contract()), ledger);
    }

    /** Reads blocks, and books and announces what is in them. {@code progress} gives the state after one of them. */
    Uni<LedgerState> bookNews(
            LedgerState state, List<BlockHeader> blocks, BiFunction<LedgerState, BlockRef, LedgerState> progress) {
        BlockHeader last = blocks.get(blocks.size() - 1);
        return chain.logs(blocks, RegistryEvent.SIGNATURES).map(this::byBlock).chain(events -> {
            Uni<LedgerState> booked = Uni.createFrom().item(state);
            for (BlockHeader block : blocks) {
                if (events.containsKey(block.ref()) || block.equals(last)) {
                    booked = booked.chain(now -> book(
                            progress.apply(now, block.ref()),
                            block,
                            events.getOrDefault(block.ref(), List.of()),
                            true));
                }
            }
            return booked;
        });
    }

    Uni<LedgerState> book(LedgerState next, BlockHeader block, List<RegistryEvent> events, boolean news) {
        if (events.isEmpty()) {
            return save(next);
        }
        return attributor
                .attribute(block, events)
                .chain(payees -> ledger.timesOrphaned(block.ref())
                        .map(times -> new Entries(registry, block, times))
                        .chain(entries -> ledger.add(
                                next,
                                events.stream()
                                        .map(event -> entries.of(event, payees))
                                        .toList(),
                                news)));
    }

    Uni<LedgerState> save(LedgerState next) {
        return ledger.add(next, List.of(), false);
    }

    /** Any contract can emit a log with these signatures. Only the registry's count. */
    Map<BlockRef, List<RegistryEvent>> byBlock(List<Log> logs) {
        return logs.stream()
                .filter(log -> log.address().equals(registry.contract()))
                .flatMap(log -> RegistryEvent.of(log).stream())
                .collect(Collectors.groupingBy(event -> event.log().block()));
    }
}
