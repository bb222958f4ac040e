package dev.lintel.protocols.outbound;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.zip.CRC32C;

/**
 * The body at a URL, as chunks that several readers can go on from. The first to ask for a chunk takes the open
 * connection. Any other, or one that comes after that was closed for idleness, asks the server for the rest.
 */
public final class RemoteBody {
    private final OutboundClient client;
    private final OutboundClient.Target target;
    private final Optional<String> version;
    private final long limit;

    /** A place in the body, with the checksum of all before it. */
    private record Place(long offset, long checksum) {}

    /** One connection's way through the body. */
    private static final class Pass {
        final Download download;

        /** Of all that it has read, so it says something only if it began at the start. */
        final CRC32C checksum = new CRC32C();

        long position;

        Pass(Download download, long position) {
            this.download = download;
            this.position = position;
        }

        void take(Bytes piece) {
            checksum.update(piece.view());
            position += piece.size();
        }
    }

    private RemoteBody(OutboundClient client, OutboundClient.Target target, Download first, long limit) {
        this.client = client;
        this.target = target;
        this.version = versionOf(first);
        this.limit = limit;
    }

    public static Uni<Chunk> of(OutboundClient client, OutboundClient.Target target, Download download, long limit) {
        return new RemoteBody(client, target, download, limit).read(new Pass(download, 0), new Place(0, 0));
    }

    /** Passes over what lies before a place, and gives the chunk that begins there. */
    private Uni<Chunk> read(Pass pass, Place from) {
        return Multi.createBy()
                .repeating()
                .uni(() -> client.bounded(target.url(), pass.download.read()).map(piece -> beyond(pass, from, piece)))
                .whilst(Optional::isEmpty)
                .collect()
                .last()
                .map(Optional::orElseThrow)
                .onFailure()
                .invoke(pass.download::close)
                .onCancellation()
                .invoke(pass.download::close);
    }

    /** Empty if the whole piece lies before the place. With no version to go by, what was passed over must be the same. */
    private Optional<Chunk> beyond(Pass pass, Place from, Bytes piece) {
        int skipped = (int) Math.min(piece.size(), from.offset - pass.position);
        pass.take(piece.slice(0, skipped));
        if (pass.position < from.offset
                ? piece.isEmpty()
                : version.isEmpty() && pass.checksum.getValue() != from.checksum) {
            throw changed();
        }
        pass.take(piece.from(skipped));
        if (pass.position > limit) {
            throw Problem.OVER_LIMIT.because(
                    "The body at " + Text.quote(target.url()) + " is larger than the limit of " + limit + " bytes.");
        }
        if (piece.isEmpty()) {
            return Optional.of(Chunk.last(piece, Reuse.NEVER));
        }
        return skipped == piece.size()
                ? Optional.empty()
                : Optional.of(new Chunk(piece.from(skipped), Reuse.NEVER, Optional.of(rest(pass))));
    }

    private Uni<Chunk> rest(Pass pass) {
        Place here = new Place(pass.position, pass.checksum.getValue());
        AtomicBoolean taken = new AtomicBoolean();
        ScheduledFuture<?> idle = Threads.TIMER.schedule(
                () -> {
                    if (!taken.getAndSet(true)) {
                        pass.download.close();
                    }
                },
                client.timeout().toMillis(),
                TimeUnit.MILLISECONDS);
        return Uni.createFrom().deferred(() -> {
            if (taken.getAndSet(true)) {
                return reopen(here);
            }
            idle.cancel(false);
            return read(pass, here);
        });
    }

    /** A range past the end means that the body was whole. A server that ignores the range is read from its start. */
    private Uni<Chunk> reopen(Place from) {
        return client.open(target, version.isPresent() ? Map.of("Range", "bytes=" + from.offset + "-") : Map.of())
                .chain(download -> {
                    String range = download.header("Content-Range").orElse("");
                    boolean partial = download.status() == 206 && range.startsWith("bytes " + from.offset + "-");
                    if ((partial || download.status() == 200)
                            && versionOf(download).equals(version)) {
                        return read(new Pass(download, partial ? from.offset : 0), from);
                    }
                    download.close();
                    if (download.status() == 416 && range.equals("bytes */" + from.offset)) {
                        return Uni.createFrom().item(Chunk.last(Bytes.EMPTY, Reuse.NEVER));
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
