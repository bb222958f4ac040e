package dev.lintel.pipeline.audit;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.cache.AuditStore;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.PageKey;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Runs one chain's audits, a bounded number at once and no more than a few for any one site. */
final class AuditQueue {
    private static final int AT_ONCE = 256;

    /** Each of a site's two queues is given so many at a time, and none while it has so many running. */
    private static final int FOR_A_QUEUE = 4;

    private static final Duration LONGEST_AUDIT = Duration.ofMinutes(1);

    private final ChainId chain;
    private final AuditStore audits;
    private final Auditors auditors;
    private final Consumer<String> count;
    private final Map<PageKey, String> running = new ConcurrentHashMap<>();

    /** {@code count} is given a word for how each audit ended. */
    AuditQueue(ChainId chain, AuditStore audits, Auditors auditors, Consumer<String> count) {
        this.chain = chain;
        this.audits = audits;
        this.auditors = auditors;
        this.count = count;
    }

    /** Starts what is due and has room. Says whether to look again soon. Calls must not overlap. */
    Uni<Boolean> startDue() {
        int queues = (AT_ONCE - running.size()) / FOR_A_QUEUE;
        return queues == 0
                ? Uni.createFrom().item(true)
                : audits.due(chain, queues, FOR_A_QUEUE, busyQueues()).map(batch -> {
                    batch.pages().stream()
                            .filter(page -> running.putIfAbsent(page.key(), page.queue()) == null)
                            .forEach(page -> start(page, batch.state()));
                    return batch.more() || !running.isEmpty();
                });
    }

    private Set<String> busyQueues() {
        return running.values().stream()
                .collect(Collectors.groupingBy(queue -> queue, Collectors.counting()))
                .entrySet()
                .stream()
                .filter(queue -> queue.getValue() >= FOR_A_QUEUE)
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
    }

    private void start(AuditStore.Due page, ChainState state) {
        Threads.within(
                        LONGEST_AUDIT,
                        Uni.createFrom().deferred(() -> auditors.audit(page, state)),
                        () -> Problem.OUT_OF_TIME.because("An audit took too long."))
                .map(Text::word)
                .onFailure(LintelException.class)
                .recoverWithItem("failed")
                .onTermination()
                .invoke(() -> running.remove(page.key()))
                .subscribe()
                .with(Parties.of(page.queue()).context(), count);
    }
}
