package dev.lintel.store.cache;

import io.smallrye.mutiny.subscription.UniEmitter;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/** A page that is to be looked up, and all who wait for it. The first of them gave {@code held} and the guard. */
record Wanted(
        PageKey key,
        Optional<Page> held,
        IntConsumer beforeLargeBody,
        List<UniEmitter<? super PageStore.Lookup>> askers) {
    Wanted joinedBy(Wanted later) {
        return new Wanted(
                key,
                held,
                beforeLargeBody,
                Stream.concat(askers.stream(), later.askers.stream()).toList());
    }

    Wanted holding(Page page) {
        return new Wanted(key, Optional.of(page), beforeLargeBody, askers);
    }

    void complete(PageStore.Lookup lookup) {
        askers.forEach(asker -> asker.complete(lookup));
    }

    void fail(Throwable failure) {
        askers.forEach(asker -> asker.fail(failure));
    }
}
