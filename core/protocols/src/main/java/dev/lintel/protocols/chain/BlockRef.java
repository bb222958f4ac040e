package dev.lintel.protocols.chain;

/** One block, whichever branch it is on. */
public record BlockRef(long number, Bytes hash) implements BlockTag {}
