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
        Uni<?> alone(Wanted wanted, int room);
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
    private final Map<PageKey, Wanted> waiting = new ConcurrentHashMap<>();

    private final Cache<PageKey, Page> inUse =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();

    LargeBodies(Ask ask) {
        this.ask = ask;
    }

    void noteInUse(PageKey key, Page page) {
        inUse.put(key, page);
    }

    void fetch(Wanted wanted, int size) {
        withCopyInUse(wanted)
                .ifPresentOrElse(
                        sharing -> ask.alone(sharing, 0).subscribe().with(answered -> {}, sharing::fail),
                        () -> wanted.byThoseWhoTake(size).ifPresent(admitted -> enqueue(admitted, size)));
    }

    private void enqueue(Wanted wanted, int size) {
        if (waiting.merge(wanted.key(), wanted, Wanted::joinedBy).equals(wanted)) {
            gate.run(() -> inTurn(take(wanted.key()), size))
                    .subscribe()
                    .with(
                            wanted.askers().get(0).reply().context(),
                            answered -> {},
                            refused -> take(wanted.key()).fail(refused));
        }
    }

    /** Those who were ahead in the queue may have fetched this page, or used up the room. A failure goes to the askers. */
    private Uni<?> inTurn(Wanted wanted, int size) {
        return Uni.createFrom()
                .deferred(() -> withCopyInUse(wanted)
                        .<Uni<?>>map(sharing -> ask.alone(sharing, 0))
                        .or(() -> wanted.byThoseWhoTake(size).map(admitted -> ask.alone(admitted, size)))
                        .orElse(Uni.createFrom().voidItem()))
                .onFailure()
                .invoke(wanted::fail)
                .onFailure()
                .recoverWithNull();
    }

    /** Empty unless there is a copy that has not been tried. */
    private Optional<Wanted> withCopyInUse(Wanted wanted) {
        return Optional.ofNullable(inUse.getIfPresent(wanted.key()))
                .filter(page -> !wanted.held().equals(Optional.of(page)))
                .map(wanted::holding);
    }

    private Wanted take(PageKey key) {
        return requireNonNull(waiting.remove(key));
    }
}
