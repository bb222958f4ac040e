package dev.lintel.store.cache;

import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;

/** A script cannot make a random value, so each call brings one, in case it has to begin an epoch. */
final class Epochs {
    private final String prefix = UUID.randomUUID() + "-";
    private final AtomicLong count = new AtomicLong();

    String next() {
        return prefix + count.incrementAndGet();
    }
}
