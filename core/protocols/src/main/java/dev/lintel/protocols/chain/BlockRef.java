package dev.lintel.protocols.chain;

/** One block, whichever branch it is on. */
public record BlockRef(long number, Bytes hash) implements BlockTag {
    /** In place of a block, for what rests on none. */
    public static final BlockRef NONE = new BlockRef(0, Bytes.EMPTY);

    /** Whatever is latest at each call, on a node that names no blocks. Its number is -1. */
    public static final BlockRef UNPINNED = new BlockRef(-1, Bytes.EMPTY);
}
