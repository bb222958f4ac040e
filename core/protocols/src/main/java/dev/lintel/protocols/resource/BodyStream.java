package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Bytes;
import io.smallrye.mutiny.Multi;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/** A body as a blocking stream. It asks for one piece at a time, and a failure of the body is thrown unchanged. */
public final class BodyStream extends InputStream {
    private record Signal(@Nullable Bytes piece, @Nullable Throwable failure) {}

    private static final Signal END = new Signal(null, null);

    private final BlockingQueue<Signal> signals = new LinkedBlockingQueue<>();
    private final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();
    private ByteBuffer current = ByteBuffer.allocate(0);
    private @Nullable Signal last;

    public BodyStream(Multi<Bytes> body) {
        body.subscribe()
                .with(
                        subscription::complete,
                        piece -> signals.add(new Signal(piece, null)),
                        failure -> signals.add(new Signal(null, failure)),
                        () -> signals.add(END));
    }

    @Override
    public int read() throws IOException {
        return fill() ? current.get() & 0xff : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        }
        if (!fill()) {
            return -1;
        }
        int count = Math.min(length, current.remaining());
        current.get(into, offset, count);
        return count;
    }

    /** At least 1 until the end is seen, or {@code GZIPInputStream} would stop at a member that ends with a chunk. */
    @Override
    public int available() {
        return last != null ? 0 : Math.max(1, current.remaining());
    }

    @Override
    public void close() {
        subscription.join().cancel();
        signals.add(END);
    }

    private boolean fill() throws IOException {
        while (last == null && !current.hasRemaining()) {
            subscription.join().request(1);
            Signal signal = take();
            if (signal.piece == null) {
                last = signal;
            } else {
                current = signal.piece.view();
            }
        }
        if (last != null && last.failure != null) {
            throw last.failure instanceof RuntimeException known ? known : new IllegalStateException(last.failure);
        }
        return current.hasRemaining();
    }

    private Signal take() throws IOException {
        try {
            return signals.take();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }
}
