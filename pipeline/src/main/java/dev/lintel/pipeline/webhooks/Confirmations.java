package dev.lintel.pipeline.webhooks;

import dev.lintel.pipeline.BackgroundNodes;
import dev.lintel.pipeline.Workers;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.settings.Settings;
import dev.lintel.store.webhooks.Dispatch;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;

/** Ends the holds on deliveries that wait for confirmations or for finality. Any number of instances may do so at once. */
@Singleton
class Confirmations {

    private static final Duration CONFIRMED_POLL = Duration.ofMillis(500);
    private static final Duration FINALIZED_POLL = Duration.ofSeconds(2);

    private final BackgroundNodes nodes;
    private final Dispatch dispatch;
    private final int reorgDepth;
    private final List<Cancellable> loops = new CopyOnWriteArrayList<>();

    Confirmations(BackgroundNodes nodes, Dispatch dispatch, Settings settings) {
        this.nodes = nodes;
        this.dispatch = dispatch;
        this.reorgDepth = settings.follow().reorgDepth();
    }

    void start(@Observes @Priority(Workers.START) StartupEvent event) {
        for (ChainId chain : nodes.chains()) {
            RpcNode node = nodes.of(chain).orElseThrow();
            loops.add(Workers.every(
                    CONFIRMED_POLL, "confirmations on chain " + chain, () -> release(chain, node, false)));
            loops.add(Workers.every(FINALIZED_POLL, "finality on chain " + chain, () -> release(chain, node, true)));
        }
    }

    void stop(@Observes ShutdownEvent event) {
        loops.forEach(Cancellable::cancel);
    }

    /** The node is asked only while something is held. */
    private Uni<?> release(ChainId chain, RpcNode node, boolean forFinality) {
        return dispatch.holds(chain, forFinality, Long.MAX_VALUE)
                .chain(any -> any.isEmpty()
                        ? Uni.createFrom().voidItem()
                        : (forFinality
                                        ? node.finalHeight(reorgDepth)
                                        : node.latest().map(BlockHeader::number))
                                .chain(reached -> Multi.createBy()
                                        .repeating()
                                        .uni(() -> dispatch.holds(chain, forFinality, reached)
                                                .call(due -> end(chain, node, forFinality, reached, due)))
                                        .until(List::isEmpty)
                                        .onItem()
                                        .ignoreAsUni()));
    }

    /** The block is checked here, since its retraction may still be on its way. */
    private Uni<?> end(ChainId chain, RpcNode node, boolean forFinality, long height, List<Dispatch.Hold> due) {
        return Multi.createFrom()
                .iterable(due.stream()
                        .collect(Collectors.groupingBy(Dispatch.Hold::block, LinkedHashMap::new, Collectors.toList()))
                        .entrySet())
                .onItem()
                .transformToUniAndConcatenate(held -> node.isCanonical(held.getKey())
                        .chain(stands -> dispatch.release(chain, forFinality, height, held.getValue(), stands)))
                .collect()
                .last();
    }
}
