package dev.lintel.functions.cache;

/**
 * How large a body may be.
 *
 * @param maxBody the largest that is cached
 * @param maxDecoded the largest once it is decompressed
 */
public record BodyLimits(long maxBody, long maxDecoded) {}
