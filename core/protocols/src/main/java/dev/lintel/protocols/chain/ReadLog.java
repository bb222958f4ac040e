package dev.lintel.protocols.chain;

import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What one response has asked of its chains. Keeping it costs no call. It says later what state the response rests on. */
public final class ReadLog {
    /** More of either is not kept, and the response then counts as {@link Flaw#TOO_MUCH}. */
    private static final int MOST_READS = 1024;

    private static final int MOST_CALLDATA = 1 << 20;

    /** Why the reads do not explain the response. */
    public enum Flaw {
        /** It rests on something else too, such as a name or an older block. */
        MORE_THAN_STATE,
        /** A later chunk answered with an error, which ends the body early. */
        CUT_SHORT,
        TOO_MUCH
    }

    /**
     * All of the log at one moment.
     *
     * @param recalled calls whose answers were remembered from an earlier block, with the {@link #gist} of each
     * @param accounts those whose code or storage was read with no call, with the slots
     */
    public record Reads(
            Set<ChainId> chains,
            Set<Call> calls,
            Map<Call, CallResult> recalled,
            Map<Address, List<Bytes>> accounts,
            Set<Flaw> flaws) {}

    private final Set<ChainId> chains = new HashSet<>();
    private final Set<Call> calls = new LinkedHashSet<>();
    private final Map<Call, CallResult> recalled = new LinkedHashMap<>();
    private final Map<Address, List<Bytes>> accounts = new LinkedHashMap<>();
    private final Set<Flaw> flaws = EnumSet.noneOf(Flaw.class);
    private int reads;
    private long calldata;

    /** A node whose reads are noted here. */
    public Node recording(ChainId chain, Node node) {
        return new RecordingNode(chain, node, this);
    }

    /** Notes a call that the response rests on, but that was made for an earlier one. */
    public synchronized void recall(ChainId chain, Call call, CallResult result) {
        if (hasRoom(chain, call.data().size())) {
            recalled.put(call, result);
        }
    }

    /** All that is remembered of an answer, which may be megabytes long: a hash of it, or only that it was a revert. */
    public static CallResult gist(CallResult result) {
        return result instanceof CallResult.Returned returned
                ? new CallResult.Returned(returned.data().sha256())
                : new CallResult.Reverted(Bytes.EMPTY, "");
    }

    public synchronized void note(Flaw flaw) {
        flaws.add(flaw);
    }

    public synchronized boolean has(Flaw flaw) {
        return flaws.contains(flaw);
    }

    public synchronized Reads reads() {
        return new Reads(
                Set.copyOf(chains),
                new LinkedHashSet<>(calls),
                new LinkedHashMap<>(recalled),
                new LinkedHashMap<>(accounts),
                Set.copyOf(flaws));
    }

    synchronized void called(ChainId chain, Call call) {
        if (hasRoom(chain, call.data().size())) {
            calls.add(call);
        }
    }

    synchronized void read(ChainId chain, Address account, List<Bytes> slots) {
        if (hasRoom(chain, 0)) {
            accounts.merge(
                    account,
                    slots,
                    (old, more) -> Stream.concat(old.stream(), more.stream()).toList());
        }
    }

    private boolean hasRoom(ChainId chain, int bytes) {
        chains.add(chain);
        calldata += bytes;
        if (++reads > MOST_READS || calldata > MOST_CALLDATA) {
            flaws.add(Flaw.TOO_MUCH);
        }
        return !flaws.contains(Flaw.TOO_MUCH);
    }
}
