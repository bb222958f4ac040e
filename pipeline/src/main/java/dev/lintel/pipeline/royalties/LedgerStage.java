package dev.lintel.pipeline.royalties;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lintel.pipeline.BackgroundNodes;
import dev.lintel.pipeline.kafka.ObservedStep;
import dev.lintel.pipeline.kafka.Publisher;
import dev.lintel.pipeline.kafka.RecordProcessor;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.HeadMove;
import dev.lintel.service.wiring.RpcReporter;
import dev.lintel.settings.ChainSettings;
import dev.lintel.store.ledger.Accounts;
import dev.lintel.store.ledger.LedgerState;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.eclipse.microprofile.reactive.messaging.Incoming;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Wakes a chain's bookkeeper at each of the follower's steps, and does not wait for it. The record is only a signal: the
 * next one comes within seconds, so nothing is lost with it, and a chain whose node is stuck holds up no other.
 */
@Singleton
class LedgerStage {
    private static final Logger LOG = Logger.getLogger(LedgerStage.class);

    private final Map<ChainId, Desk> desks = new HashMap<>();

    LedgerStage(
            ChainSettings chains,
            BackgroundNodes nodes,
            Accounts accounts,
            Publisher publisher,
            MeterRegistry registry) {
        chains.esp()
                .forEach((chain, deployment) -> nodes.of(chain)
                        .ifPresent(node -> desks.put(
                                chain,
                                new Desk(
                                        chain,
                                        deployment.registry(),
                                        new Bookkeeper(
                                                chain,
                                                deployment,
                                                node,
                                                accounts,
                                                events -> publisher.json(chain, events),
                                                gap -> report(registry, chain, gap))))));
    }

    /** A record that cannot be read is passed over here. The decoder puts it with the dead letters. */
    @Incoming("ledger")
    Uni<Void> wake(ConsumerRecord<byte[], byte[]> record) {
        RecordProcessor.peek(record, EventType.CHAIN_OBSERVED::read)
                .map(CloudEvent::data)
                .ifPresent(step -> Optional.ofNullable(desks.get(step.chainId()))
                        .ifPresent(desk -> desk.wake(
                                step.move(),
                                Optional.ofNullable(record.headers().lastHeader(ObservedStep.QUIET_REGISTRY))
                                        .flatMap(header -> Optional.ofNullable(header.value()))
                                        .flatMap(value -> Address.tryParse(new String(value, UTF_8))))));
        return Uni.createFrom().voidItem();
    }

    private static void report(MeterRegistry registry, ChainId chain, LedgerState.Gap gap) {
        RpcReporter.countOddity(registry, chain, "ledger-gap");
        LOG.warnf(
                "No endpoint of chain %s gives the logs of blocks %d to %d. The royalty ledger goes on, and will ask for them again.",
                chain, gap.from(), gap.to());
    }

    /** Runs one bookkeeper's steps one after another. */
    private static final class Desk {
        private final ChainId chain;
        private final Bookkeeper bookkeeper;
        private final Address registry;
        private @Nullable FollowedHeads followed;
        private boolean busy;
        private int failures;

        Desk(ChainId chain, Address registry, Bookkeeper bookkeeper) {
            this.registry = registry;
            this.chain = chain;
            this.bookkeeper = bookkeeper;
        }

        synchronized void wake(HeadMove move, Optional<Address> quietRegistry) {
            followed = requireNonNullElse(followed, FollowedHeads.at(move.head()))
                    .after(move, quietRegistry.equals(Optional.of(registry)));
            step(followed);
        }

        private synchronized void step(FollowedHeads latest) {
            if (!busy) {
                busy = true;
                bookkeeper
                        .step(latest)
                        .emitOn(Threads.TIMER)
                        .subscribe()
                        .with(more -> stepped(latest, more), this::failed);
            }
        }

        private synchronized void stepped(FollowedHeads aimedAt, boolean more) {
            busy = false;
            failures = 0;
            if (more || !aimedAt.equals(followed)) {
                step(requireNonNull(followed));
            }
        }

        /** A reorg or a second writer in the middle of a step is one failure, and no news. */
        private synchronized void failed(Throwable failure) {
            busy = false;
            if (++failures == 3) {
                LOG.warnf(
                        failure instanceof LintelException ? null : failure,
                        "The royalty ledger of chain %s is held up. %s",
                        chain,
                        failure.getMessage());
            }
        }
    }
}
