package dev.lintel.store.cache;

import java.util.UUID;

/** A script cannot make a random value, so each call brings one, in case it has to begin an epoch. */
final class Epochs {
    private Epochs() {}

    static String next() {
        return UUID.randomUUID().toString();
    }
}
