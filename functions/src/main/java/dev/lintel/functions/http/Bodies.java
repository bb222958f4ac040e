package dev.lintel.functions.http;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.service.http.Query;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Reads a request's body into memory, within its client's share of a budget, and gives up on one that is slow. */
public final class Bodies {
    /** A body is dropped after one such time in which too little of it has come. */
    private static final Duration WINDOW = Duration.ofSeconds(10);

    private static final int LEAST_IN_A_WINDOW = 16 << 10;
    private static final int MOST_WINDOWS = 12;
    private static final int BLOCK = 32 << 10;

    private final HttpServerRequest request;
    private final long limit;
    private final FairShare.Claim room;
    private final CompletableFuture<Bytes> whole = new CompletableFuture<>();
    /** In blocks, since one buffer is copied whole each time that it grows. */
    private final List<Bytes> blocks = new ArrayList<>();

    private Buffer block = Buffer.buffer();
    private int size;

    private Bodies(HttpServerRequest request, long limit, FairShare.Claim room) {
        this.request = request;
        this.limit = limit;
        this.room = room;
    }

    /** The body holds its room in the budget until {@code work} has ended. */
    public static <T> Uni<T> read(
            HttpServerRequest request, long limit, FairShare budget, Function<Bytes, Uni<? extends T>> work) {
        return Parties.with(parties -> {
            FairShare.Claim room = budget.claim(parties);
            return new Bodies(request, limit, room)
                    .start()
                    .<T>chain(work)
                    .onTermination()
                    .invoke(room::release);
        });
    }

    private Uni<Bytes> start() {
        if (Optional.ofNullable(request.getHeader("Content-Length"))
                .flatMap(text -> Query.number(text, limit + 1, Long.MAX_VALUE))
                .isPresent()) {
            refuse(tooLarge());
        }
        request.exceptionHandler(failure -> refuse(new ClientConnections.Gone(failure)))
                .endHandler(end -> finish())
                .handler(this::append)
                .resume();
        return await(0, MOST_WINDOWS);
    }

    private Uni<Bytes> await(int sizeBefore, int windows) {
        return Uni.createFrom()
                .completionStage(whole.copy())
                .ifNoItem()
                .after(WINDOW)
                .on(Threads.TIMER)
                .recoverWithUni(() -> {
                    int arrived = size();
                    if (windows == 1 || arrived - sizeBefore < LEAST_IN_A_WINDOW) {
                        giveUp(
                                windows == 1
                                        ? "The body did not arrive within " + WINDOW.toSeconds() * MOST_WINDOWS + " s."
                                        : "Less than " + LEAST_IN_A_WINDOW + " bytes of the body arrived in "
                                                + WINDOW.toSeconds() + " s.");
                    }
                    return await(arrived, windows - 1);
                });
    }

    /** The rest will never be read, so an HTTP/1 connection is of no more use. */
    private void giveUp(String why) {
        if (!whole.isDone() && request.version() != HttpVersion.HTTP_2) {
            request.response()
                    .putHeader("Connection", "close")
                    .bodyEndHandler(sent -> request.connection().close());
        }
        refuse(Problem.REQUEST_TIMEOUT.because(why));
    }

    /** What comes after a refusal is read and thrown away, so that the client gets to see the answer. */
    private void append(Buffer piece) {
        if (whole.isDone()) {
            return;
        }
        if ((long) size() + piece.length() > limit) {
            refuse(tooLarge());
        } else if (!room.take(piece.length())) {
            refuse(Problem.OVERLOADED.because(
                    "The gateway has no room for more of this client's requests at once.", Duration.ofSeconds(1)));
        } else {
            keep(piece);
        }
    }

    private synchronized void keep(Buffer piece) {
        size += piece.length();
        block.appendBuffer(piece);
        if (block.length() >= BLOCK) {
            endBlock();
        }
    }

    private void endBlock() {
        blocks.add(Bytes.wrap(block.getBytes()));
        block = Buffer.buffer();
    }

    private void finish() {
        whole.complete(Bytes.concat(take()));
    }

    private void refuse(RuntimeException refusal) {
        whole.completeExceptionally(refusal);
        take();
    }

    private synchronized int size() {
        return size;
    }

    /** The request outlives its body's room, so it must not keep the body. */
    private synchronized List<Bytes> take() {
        endBlock();
        List<Bytes> taken = List.copyOf(blocks);
        blocks.clear();
        return taken;
    }

    private LintelException tooLarge() {
        return Problem.BODY_TOO_LARGE.because("The body is larger than the limit of " + limit + " bytes.");
    }
}
