package dev.lintel.protocols.runtime;

import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A budget that no one party can use up. One that holds part of it may grow only to twice what would then be left, so a party
 * on its own gets two thirds, two get two fifths each, and there is room for a newcomer. Network switches share their buffers
 * in this way, as dynamic thresholds.
 */
public final class FairShare {
    private final Map<Object, Long> held = new HashMap<>();
    private long free;

    public FairShare(long capacity) {
        this.free = capacity;
    }

    /** The rule itself, for a budget that keeps its own accounts. */
    public static boolean allows(long held, long more, long free) {
        return more <= free && (held == 0 || held + more <= 2 * (free - more));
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
                        || !parties.all().stream()
                                .allMatch(party -> allows(held.getOrDefault(party, 0L), amount, free))) {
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
