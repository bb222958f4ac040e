package dev.lintel.evm;

import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/** What has to be fetched before a reading of some state can be trusted. */
public final class Lacks {
    /** Beyond this, a guess has gone astray or the call is very large. The rest is found in a later round. */
    private static final int MOST = 32_768;

    final Set<BigInteger> accounts = new LinkedHashSet<>();
    final Set<BigInteger> code = new LinkedHashSet<>();
    final Map<Slot, BigInteger> slots = new LinkedHashMap<>();
    long oldestHeader = Long.MAX_VALUE;

    public record Slot(BigInteger address, BigInteger key) {}

    public boolean isEmpty() {
        return accounts.isEmpty()
                && code.isEmpty()
                && slots.isEmpty()
                && oldestHeader().isEmpty();
    }

    /** Whose proofs are needed. */
    public Set<BigInteger> accounts() {
        return accounts;
    }

    /** Whose code is needed. */
    public Set<BigInteger> code() {
        return code;
    }

    /** Each with the hash of the first node that is missing on the way to it. Slots that share one may all be found by one proof. */
    public Map<Slot, BigInteger> slots() {
        return slots;
    }

    /** The headers from this one up to the state's own are needed. */
    public OptionalLong oldestHeader() {
        return oldestHeader == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(oldestHeader);
    }

    boolean isFull() {
        return accounts.size() + slots.size() >= MOST;
    }
}
