package dev.lintel.evm;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** BLAKE2b's compression function (RFC 7693, 3.2), as EIP-152 lays out its input. Bouncy Castle keeps its own private. */
final class Blake2 {
    private static final int INPUT = 213;
    private static final long[] IV = {
        0x6a09e667f3bcc908L,
        0xbb67ae8584caa73bL,
        0x3c6ef372fe94f82bL,
        0xa54ff53a5f1d36f1L,
        0x510e527fade682d1L,
        0x9b05688c2b3e6c1fL,
        0x1f83d9abfb41bd6bL,
        0x5be0cd19137e2179L
    };

    /** For each round, the order of the message's words, a hex digit each. */
    private static final long[] SIGMA = {
        0x0123456789abcdefL,
        0xea489fd61c02b753L,
        0xb8c052fdae367194L,
        0x7931dcbe265a40f8L,
        0x905724afe1bc683dL,
        0x2c6a0b834d75fe19L,
        0xc51fed4a0763928bL,
        0xdb7ec13950f4862aL,
        0x6fe9b308c2d714a5L,
        0xa2847615fb9e3cd0L
    };

    private Blake2() {}

    /** Halts on a malformed input. */
    static long rounds(byte[] input) {
        Halt.unless(input.length == INPUT && (input[INPUT - 1] & 0xfe) == 0);
        return Integer.toUnsignedLong(ByteBuffer.wrap(input).getInt());
    }

    static byte[] compress(byte[] input) {
        ByteBuffer in = ByteBuffer.wrap(input).order(ByteOrder.LITTLE_ENDIAN).position(Integer.BYTES);
        long[] state = LongStream.generate(in::getLong).limit(8).toArray();
        long[] message = LongStream.generate(in::getLong).limit(16).toArray();
        long[] v = LongStream.concat(LongStream.of(state), LongStream.of(IV)).toArray();
        v[12] ^= in.getLong();
        v[13] ^= in.getLong();
        v[14] ^= -in.get();
        long rounds = rounds(input);
        for (long round = 0; round < rounds; round++) {
            long order = SIGMA[(int) (round % SIGMA.length)];
            // The four columns, and then the four diagonals.
            for (int i = 0; i < 8; i++) {
                int slant = i / 4;
                int pair = (int) (order >>> (56 - 8 * i));
                mix(
                        v,
                        i % 4,
                        4 + (i + slant) % 4,
                        8 + (i + 2 * slant) % 4,
                        12 + (i + 3 * slant) % 4,
                        message[(pair >> 4) & 15],
                        message[pair & 15]);
            }
        }
        ByteBuffer out = ByteBuffer.allocate(64).order(ByteOrder.LITTLE_ENDIAN);
        IntStream.range(0, 8).forEach(i -> out.putLong(state[i] ^ v[i] ^ v[i + 8]));
        return out.array();
    }

    private static void mix(long[] v, int a, int b, int c, int d, long x, long y) {
        v[a] += v[b] + x;
        v[d] = Long.rotateRight(v[d] ^ v[a], 32);
        v[c] += v[d];
        v[b] = Long.rotateRight(v[b] ^ v[c], 24);
        v[a] += v[b] + y;
        v[d] = Long.rotateRight(v[d] ^ v[a], 16);
        v[c] += v[d];
        v[b] = Long.rotateRight(v[b] ^ v[c], 63);
    }
}
