package dev.lintel.protocols.chain;

/** How many blocks to ask for logs at once. Providers have limits that they do not publish, so it feels for them. */
public final class LogRange {
    private final long widest;
    private long width;

    public LogRange(long first, long widest) {
        this.width = first;
        this.widest = widest;
    }

    /** The last block of the range that begins at {@code from}, and goes no further than {@code limit}. */
    public long end(long from, long limit) {
        return Math.min(limit, from + width - 1);
    }

    public void widen() {
        width = Math.min(widest, width + 1 + width / 4);
    }

    /** Halves a range that was refused. Says whether it could. */
    public boolean halve(long from, long to) {
        width = Math.max(1, (to - from + 1) / 2);
        return to > from;
    }

    public void narrowTo(long from, long to) {
        width = to - from + 1;
    }
}
