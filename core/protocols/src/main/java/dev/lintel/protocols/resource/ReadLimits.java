package dev.lintel.protocols.resource;

/**
 * Bounds on what a URL or a contract can make a reader do.
 *
 * @param urlLength characters in a URL
 * @param typeDepth nesting of tuples and arrays in an ABI type
 * @param responseBytes size of a body, both as stored and after decompression
 * @param chunks chunks in one body
 */
public record ReadLimits(int urlLength, int typeDepth, long responseBytes, int chunks) {
    public static final ReadLimits DEFAULT = new ReadLimits(16 * 1024, 16, 256L << 20, 20_000);
}
