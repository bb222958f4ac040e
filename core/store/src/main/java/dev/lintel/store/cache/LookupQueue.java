package dev.lintel.store.cache;

import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;

/**
 * One chain's lookups, of which only a few calls are out at a time. The rest wait here and then share calls. In the client's
 * own queue they would go one by one, ahead of the follower's scripts and of the check on which every hit in memory rests.
 */
final class LookupQueue {
    /** While connections are free, calls are small, so that one reply is sent on while Redis works on the next. */
    private static final int USUAL_PAGES = 8;

    /** Redis does nothing else during a call. */
    private static final int MOST_PAGES = 32;

    /** Half of the client's connections. */
    private static final int CALLS_AT_ONCE = 8;

    private final Function<List<PendingLookup>, Uni<?>> call;
    private final Queue<PendingLookup> waiting = new ArrayDeque<>();
    private int callsOut;

    /** {@code call} answers the askers, unless it fails. */
    LookupQueue(Function<List<PendingLookup>, Uni<?>> call) {
        this.call = call;
    }

    void add(List<PendingLookup> lookups) {
        synchronized (this) {
            waiting.addAll(lookups);
        }
        sendWhatHasRoom();
    }

    private void sendWhatHasRoom() {
        for (List<PendingLookup> batch = next(); !batch.isEmpty(); batch = next()) {
            send(batch);
        }
    }

    private synchronized List<PendingLookup> next() {
        if (waiting.isEmpty() || callsOut == CALLS_AT_ONCE) {
            return List.of();
        }
        int pages = waiting.size() > USUAL_PAGES * (CALLS_AT_ONCE - callsOut) ? MOST_PAGES : USUAL_PAGES;
        callsOut++;
        List<PendingLookup> batch = new ArrayList<>();
        while (batch.size() < pages && !waiting.isEmpty()) {
            batch.add(waiting.remove());
        }
        return batch;
    }

    private void send(List<PendingLookup> batch) {
        Uni.createFrom().deferred(() -> call.apply(batch)).subscribe().with(answered -> ended(), failure -> {
            ended();
            batch.forEach(pending -> pending.fail(failure));
        });
    }

    private synchronized void ended() {
        callsOut--;
        if (!waiting.isEmpty()) {
            // In a task of its own, so that calls which fail at once do not unwind on one stack.
            Threads.soon(this::sendWhatHasRoom);
        }
    }
}
