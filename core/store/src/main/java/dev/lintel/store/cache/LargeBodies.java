package dev.lintel.store.cache;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Gate;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Gets the bodies that are too large for a batch. The client makes several copies of what it receives, so they come one
 * at a time, and one that this process still has does not come again.
 */
final class LargeBodies {
    /** Looks one page up, with room for so many bytes of body, and answers its askers. */
    interface Ask {
        Uni<?> alone(PendingLookup pending, int room);
    }

    private static final int MOST_WAITING = 128;
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(5);

    private final Ask ask;
    private final Gate gate = new Gate(
            1,
            MOST_WAITING,
            LONGEST_WAIT,
            why -> Problem.OVERLOADED.because("Too many large files are being looked up.", LONGEST_WAIT));

    /** An asker can join only until the call is sent, so no one is told of a time before they asked. */
    private final Map<PageKey, PendingLookup> waiting = new ConcurrentHashMap<>();

    private final Cache<PageKey, Page> inUse =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();

    LargeBodies(Ask ask) {
        this.ask = ask;
    }

    void noteInUse(PageKey key, Page page) {
        inUse.put(key, page);
    }

    void fetch(PendingLookup pending, int size) {
        withCopyInUse(pending)
                .ifPresentOrElse(
                        sharing -> ask.alone(sharing, 0).subscribe().with(answered -> {}, sharing::fail),
                        () -> pending.byThoseWhoTake(size).ifPresent(admitted -> enqueue(admitted, size)));
    }

    private void enqueue(PendingLookup pending, int size) {
        if (waiting.merge(pending.key(), pending, PendingLookup::joinedBy).equals(pending)) {
            gate.run(() -> inTurn(take(pending.key()), size))
                    .subscribe()
                    .with(
                            pending.askers().get(0).reply().context(),
                            answered -> {},
                            refused -> take(pending.key()).fail(refused));
        }
    }

    /** Those who were ahead in the queue may have fetched this page, or used up the room. A failure goes to the askers. */
    private Uni<?> inTurn(PendingLookup pending, int size) {
        return Uni.createFrom()
                .deferred(() -> withCopyInUse(pending)
                        .<Uni<?>>map(sharing -> ask.alone(sharing, 0))
                        .or(() -> pending.byThoseWhoTake(size).map(admitted -> ask.alone(admitted, size)))
                        .orElse(Uni.createFrom().voidItem()))
                .onFailure()
                .invoke(pending::fail)
                .onFailure()
                .recoverWithNull();
    }

    /** Empty unless there is a copy that has not been tried. */
    private Optional<PendingLookup> withCopyInUse(PendingLookup pending) {
        return Optional.ofNullable(inUse.getIfPresent(pending.key()))
                .filter(page -> !pending.held().equals(Optional.of(page)))
                .map(pending::holding);
    }

    private PendingLookup take(PageKey key) {
        return requireNonNull(waiting.remove(key));
    }
}
