package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** One pass of a decoder over a body. The decoders pull from a stream, so each piece is made on a worker thread. */
final class Decompression {
    private static final int PIECE = 64 * 1024;

    private final ContentCoding coding;
    private final BodyStream encoded;
    private final long limit;
    private final ReentrantLock inUse = new ReentrantLock();
    private @Nullable InputStream decoder;
    private long total;
    private boolean closed;

    Decompression(ContentCoding coding, Multi<Bytes> encoded, long limit) {
        this.coding = coding;
        this.encoded = new BodyStream(encoded);
        this.limit = limit;
    }

    Multi<Bytes> pieces() {
        return Multi.createBy()
                .repeating()
                .uni(() -> Uni.createFrom().item(this::next).runSubscriptionOn(Threads.BLOCKING))
                .until(Bytes::isEmpty);
    }

    /** Brotli's state is native memory, which must be freed, but not under a read that is still running. */
    void close() {
        encoded.close();
        Threads.BLOCKING.execute(() -> {
            inUse.lock();
            try {
                closed = true;
                if (decoder != null) {
                    decoder.close();
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            } finally {
                inUse.unlock();
            }
        });
    }

    private Bytes next() {
        inUse.lock();
        try {
            return closed ? Bytes.EMPTY : read();
        } catch (IOException e) {
            throw Problem.BAD_RETURN.because(
                    "The body is not valid " + coding.name() + " data, though its Content-Encoding says so.");
        } finally {
            inUse.unlock();
        }
    }

    private Bytes read() throws IOException {
        if (decoder == null) {
            decoder = coding.open(encoded);
        }
        byte[] piece = decoder.readNBytes(PIECE);
        total += piece.length;
        if (total > limit) {
            throw Problem.OVER_LIMIT.because(
                    "After decompression the body is larger than the limit of " + limit + " bytes.");
        }
        if (piece.length == 0) {
            // Chunks after the end of the compressed data must still be read, since one of them may fail.
            encoded.transferTo(OutputStream.nullOutputStream());
        }
        return Bytes.wrap(piece);
    }
}
