package dev.lintel.protocols.outbound;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Threads;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.reuse.Reuse;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The body at a URL, as chunks that several readers can go on from. The first to ask for a chunk takes the open
 * connection. Any other, or one that comes after that was closed for idleness, asks the server for the rest.
 */
public final class RemoteBody {
    private final OutboundClient client;
    private final OutboundClient.Target target;
    private final Optional<String> version;
    private final Reuse reuse;
    private final long limit;

    private RemoteBody(OutboundClient client, OutboundClient.Target target, Download first, Reuse reuse, long limit) {
        this.client = client;
        this.target = target;
        this.version = versionOf(first);
        this.reuse = reuse;
        this.limit = limit;
    }

    public static Uni<Chunk> of(
            OutboundClient client, OutboundClient.Target target, Download download, Reuse reuse, long limit) {
        return new RemoteBody(client, target, download, reuse, limit).read(download, 0, 0);
    }

    /** {@code position} is where the connection is in the body, and {@code offset} where the chunk is to begin. */
    private Uni<Chunk> read(Download download, long position, long offset) {
        AtomicLong reached = new AtomicLong(position);
        return Multi.createBy()
                .repeating()
                .uni(() ->
                        client.bounded(target.url(), download.read()).invoke(piece -> reached.addAndGet(piece.size())))
                .whilst(piece -> !piece.isEmpty() && reached.get() <= offset)
                .collect()
                .last()
                .map(piece -> {
                    if (reached.get() > limit) {
                        throw Problem.OVER_LIMIT.because("The body at " + Text.quote(target.url())
                                + " is larger than the limit of " + limit + " bytes.");
                    }
                    if (reached.get() < offset) {
                        throw changed();
                    }
                    return piece.isEmpty()
                            ? Chunk.last(piece, reuse)
                            : new Chunk(
                                    piece.from(piece.size() - (int) (reached.get() - offset)),
                                    reuse,
                                    Optional.of(rest(download, reached.get())));
                })
                .onFailure()
                .invoke(download::close)
                .onCancellation()
                .invoke(download::close);
    }

    private Uni<Chunk> rest(Download download, long offset) {
        AtomicBoolean taken = new AtomicBoolean();
        ScheduledFuture<?> idle = Threads.TIMER.schedule(
                () -> {
                    if (!taken.getAndSet(true)) {
                        download.close();
                    }
                },
                client.timeout().toMillis(),
                TimeUnit.MILLISECONDS);
        return Uni.createFrom().deferred(() -> {
            if (taken.getAndSet(true)) {
                return reopen(offset);
            }
            idle.cancel(false);
            return read(download, offset, offset);
        });
    }

    /** A range past the end means that the body was whole. A server that ignores the range is read from its start. */
    private Uni<Chunk> reopen(long offset) {
        return client.open(target, Map.of("Range", "bytes=" + offset + "-")).chain(download -> {
            String range = download.header("Content-Range").orElse("");
            boolean partial = download.status() == 206 && range.startsWith("bytes " + offset + "-");
            if ((partial || download.status() == 200)
                    && versionOf(download).equals(version)
                    && (version.isPresent() || target.isOperators())) {
                return read(download, partial ? offset : 0, offset);
            }
            download.close();
            if (download.status() == 416 && range.equals("bytes */" + offset)) {
                return Uni.createFrom().item(Chunk.last(Bytes.EMPTY, reuse));
            }
            throw changed();
        });
    }

    private static Optional<String> versionOf(Download download) {
        return download.header("ETag").or(() -> download.header("Last-Modified"));
    }

    private LintelException changed() {
        return Problem.TARGET_FAILED.because(
                "The server at " + Text.quote(target.url()) + " cannot give the rest of the same body.");
    }
}
