package dev.lintel.protocols.chain;

/** The block at which state is read. A {@link BlockRef} names one block for good; the others can move. */
public sealed interface BlockTag permits BlockRef, BlockTag.Latest, BlockTag.Height {
    BlockTag LATEST = new Latest();

    record Latest() implements BlockTag {}

    record Height(long number) implements BlockTag {}
}
