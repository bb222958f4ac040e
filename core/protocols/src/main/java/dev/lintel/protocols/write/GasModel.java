package dev.lintel.protocols.write;

/**
 * An upper bound on the gas of a PUT or PATCH, for the transactions that cannot be estimated because they build on one
 * that is not mined. The terms are Ethereum's prices with a margin, and the tests hold them to the published site.
 *
 * @param pathBytes the path is hashed and logged several times for each chunk
 * @param headerBytes the text of the path's header, which each write reads and logs
 */
record GasModel(int pathBytes, int headerBytes) {
    private static final int LARGEST_CHUNK = 16 * 1024;
    private static final int SMALLEST_CHUNK = 512;

    /** What the cutting of a file allows for, so that the same bytes are cut alike on any path of any site. */
    private static final GasModel TYPICAL = new GasModel(256, 1024);

    /** The same cut for the same bytes, since that is what lets files share data points. */
    static int chunkSize(int index, long gasCap) {
        int size = LARGEST_CHUNK;
        while (size > SMALLEST_CHUNK && TYPICAL.patch(index + 1, TYPICAL.chunk(size, true)) > gasCap) {
            size /= 2;
        }
        return size;
    }

    /** A new word of storage costs 22,100. A byte of calldata costs up to 40 (EIP-7623). */
    long chunk(int size, boolean isNew) {
        return 110_000 + 150L * pathBytes + 48L * size + (isNew ? 100_000 + 22_250L * ((size + 31) / 32) : 0);
    }

    /** A PUT clears the old list of chunks, a word at a time. */
    long put(int oldChunks, long chunks) {
        return whole(5_300L * oldChunks + chunks);
    }

    /** A PATCH reads the whole list back, and hashes it. */
    long patch(int listed, long chunks) {
        return whole(2_700L * listed + (long) listed * listed / 64 + chunks);
    }

    /** The data point is written two calls deep, and each call keeps back a 64th of its gas (EIP-150). */
    private long whole(long work) {
        return (300_000 + 400L * pathBytes + 200L * headerBytes + work) * 104 / 100;
    }
}
