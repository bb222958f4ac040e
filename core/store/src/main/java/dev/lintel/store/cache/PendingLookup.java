package dev.lintel.store.cache;

import io.smallrye.mutiny.subscription.UniEmitter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/** A page that is to be looked up, and all who wait for it. {@code toAudit} says that it is about to be served. */
record PendingLookup(PageKey key, Optional<Page> held, boolean toAudit, List<Asker> askers) {
    record Asker(IntConsumer beforeLargeBody, UniEmitter<? super Lookup> reply) {}

    /** Fails the askers who refuse a body of this size. Empty if none is left. */
    Optional<PendingLookup> byThoseWhoTake(int size) {
        List<Asker> left = new ArrayList<>();
        for (Asker asker : askers) {
            try {
                asker.beforeLargeBody.accept(size);
                left.add(asker);
            } catch (RuntimeException refusal) {
                asker.reply.fail(refusal);
            }
        }
        return left.isEmpty() ? Optional.empty() : Optional.of(new PendingLookup(key, held, toAudit, left));
    }

    PendingLookup joinedBy(PendingLookup later) {
        return new PendingLookup(
                key,
                held,
                toAudit || later.toAudit,
                Stream.concat(askers.stream(), later.askers.stream()).toList());
    }

    PendingLookup holding(Page page) {
        return new PendingLookup(key, Optional.of(page), toAudit, askers);
    }

    void complete(Lookup lookup) {
        askers.forEach(asker -> asker.reply.complete(lookup));
    }

    void fail(Throwable failure) {
        askers.forEach(asker -> asker.reply.fail(failure));
    }
}
