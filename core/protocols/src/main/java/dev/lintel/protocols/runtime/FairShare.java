package dev.lintel.protocols.runtime;

import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A budget that no one party can use up. One that holds part of it may grow only to twice what would then be left, so a party
 * on its own gets two thirds, two get two fifths each, and there is room for a newcomer. Network switches share their buffers
 * in this way, as dynamic thresholds. A party after the first, which is the site that a client asked for, may grow to three
 * times, so that one client cannot use up a site's share.
 */
public final class FairShare {
    private final Map<Object, Long> held = new HashMap<>();
    private long free;

    public FairShare(long capacity) {
        this.free = capacity;
    }

    /** The rule itself, for a budget that keeps its own accounts. */
    public static boolean allows(long held, long more, long free) {
        return allows(held, more, free, 2);
    }

    private static boolean allows(long held, long more, long free, int times) {
        return more <= free && (held == 0 || held + more <= times * (free - more));
    }

    public Claim claim(Parties parties) {
        return new Claim(parties);
    }

    /** Runs some work while it holds an amount for its subscriber's parties, or fails it if there is no room. */
    public <T> Uni<T> holding(long amount, Supplier<RuntimeException> refusal, Supplier<Uni<? extends T>> work) {
        return Parties.with(parties -> {
            Claim claim = claim(parties);
            return claim.take(amount)
                    ? Uni.createFrom().<T>deferred(work).onTermination().invoke(claim::release)
                    : Uni.createFrom().failure(refusal.get());
        });
    }

    public synchronized long free() {
        return free;
    }

    /** What one piece of work holds. */
    public final class Claim {
        private final Parties parties;
        private long taken;
        private boolean released;

        private Claim(Parties parties) {
            this.parties = parties;
        }

        /** Says whether there was room. Once the claim is released there is none, so a late piece holds nothing. */
        public boolean take(long amount) {
            synchronized (FairShare.this) {
                if (released
                        || amount > free
                        || !IntStream.range(0, parties.all().size())
                                .allMatch(i -> allows(
                                        held.getOrDefault(parties.all().get(i), 0L), amount, free, i == 0 ? 2 : 3))) {
                    return false;
                }
                change(amount);
                return true;
            }
        }

        public void release() {
            synchronized (FairShare.this) {
                change(-taken);
                released = true;
            }
        }

        private void change(long amount) {
            taken += amount;
            free -= amount;
            for (Object party : parties.all()) {
                held.merge(party, amount, Long::sum);
                held.remove(party, 0L);
            }
        }
    }
}
