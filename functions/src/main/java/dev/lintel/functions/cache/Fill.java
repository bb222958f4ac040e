package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.store.cache.Page;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * One read from the chain, shared by all who ask for the same page at the same block. It gathers the body at its own
 * pace for as long as that can be cached. Past that, each reader goes on alone, so a slow one holds up no other, and the
 * reading stops when they leave.
 */
final class Fill {
    /** A body in many chunks that is not whole after this long starts to stream. */
    private static final Duration FIRST_BYTE = Duration.ofSeconds(1);

    private static final Duration LONGEST_GATHERING = Duration.ofSeconds(90);

    /** An endless chain looks like this many chunks, so small, in the first second. Waiting gives its error a status. */
    private static final int SUSPECT_CHUNKS = 32;

    private static final int SUSPECT_CHUNK_SIZE = 512;

    record Gathered(Page page, Reuse reuse) {}

    private final BodyLimits limits;
    private final FairShare.Claim room;
    private final Uni<Resource> opening;
    private final Uni<Optional<Gathered>> whole;
    private final long startedAt = System.nanoTime();
    private final AtomicInteger held = new AtomicInteger();
    private final AtomicInteger chunks = new AtomicInteger();
    private volatile boolean cutShort;

    /** The size of the chunk that did not fit. It takes no room among the fills, but its readers hold it. */
    private volatile int overflow;

    /**
     * Prepares a fill.
     *
     * @param room its claim on the bytes that all fills together may hold
     * @param keep stores the page. It runs before any reader has it whole, so that reader's next request is a hit
     */
    Fill(Uni<Resource> read, BodyLimits limits, FairShare.Claim room, Function<Gathered, Uni<?>> keep, Runnable onEnd) {
        this.limits = limits;
        this.room = room;
        this.opening = read.map(resource -> resource.withFirst(shared(resource.first())))
                .memoize()
                .indefinitely();
        this.whole = opening.chain(this::gather)
                .call(gathered ->
                        gathered.<Uni<?>>map(keep).orElse(Uni.createFrom().voidItem()))
                .onTermination()
                .invoke(() -> {
                    room.release();
                    onEnd.run();
                })
                .memoize()
                .indefinitely();
    }

    /** A patient reader waits for the whole page, as one must that has asked for a range or will rewrite it. */
    Uni<Answer> answer(CacheStatus status, Predicate<Headers> patient) {
        Uni<Answer> streamed =
                opening.map(resource -> new Answer.Streamed(resource, () -> (long) held.get() + overflow, status));
        Uni<Answer> complete = whole.chain(gathered -> gathered.map(it -> Uni.createFrom()
                        .<Answer>item(new Answer.Whole(it.page, it.reuse, Duration.ZERO, status, false)))
                .orElse(streamed));
        return opening.chain(resource -> resource.first().next().isEmpty() || patient.test(resource.headers())
                ? complete
                : complete.ifNoItem().after(FIRST_BYTE).recoverWithUni(() -> looksEndless() ? complete : streamed));
    }

    /** Gathers whether or not anyone is still waiting. Readers learn of a failure through their answers. */
    void start(Parties parties) {
        whole.subscribe().with(parties.context(), gathered -> {}, failure -> {});
    }

    private boolean looksEndless() {
        return chunks.get() >= SUSPECT_CHUNKS && held.get() / chunks.get() < SUSPECT_CHUNK_SIZE;
    }

    /** Runs once for each chunk, in order, up to the first that is not to be held. */
    private Chunk shared(Chunk chunk) {
        int size = chunk.bytes().size();
        // The time limit is there to free memory. The index of a large file takes longer, and holds none until its end.
        boolean heldTooLong = held.get() > 0 && System.nanoTime() - startedAt > LONGEST_GATHERING.toNanos();
        if ((long) held.get() + size > limits.maxBody() || heldTooLong || !room.take(size)) {
            overflow = size;
            cutShort = true;
            return chunk;
        }
        held.addAndGet(size);
        chunks.incrementAndGet();
        return new Chunk(
                chunk.bytes(),
                chunk.reuse(),
                chunk.next().map(next -> next.map(this::shared).memoize().indefinitely()));
    }

    private Uni<Optional<Gathered>> gather(Resource resource) {
        return resource.first()
                .andRest()
                .select()
                .first(chunk -> !cutShort)
                .collect()
                .asList()
                .chain(all -> {
                    if (cutShort) {
                        return Uni.createFrom().item(Optional.empty());
                    }
                    Bytes body = Bytes.concat(all.stream().map(Chunk::bytes).toList());
                    Reuse reuse = all.get(all.size() - 1).reuse();
                    // A cache in front must not keep a body for longer than its later chunks turned out to allow.
                    Headers headers = outlasts(resource.first().reuse(), reuse)
                            ? resource.headers()
                                    .without("Expires")
                                    .without("Cache-Control")
                                    .with("Cache-Control", "no-cache")
                            : resource.headers();
                    return decodedSize(resource, body)
                            .map(decoded -> Optional.of(new Gathered(
                                    Page.of(resource.blockNumber(), resource.status(), headers, body, decoded),
                                    reuse)));
                });
    }

    private static boolean outlasts(Reuse claimed, Reuse found) {
        return claimed.kind() != found.kind() && found.kind() == Reuse.Kind.UNTIL_NEXT_BLOCK;
    }

    /** Decoding once here turns a corrupt body or a bomb into an error before the first byte, and keeps it out of the cache. */
    private Uni<Long> decodedSize(Resource resource, Bytes body) {
        Optional<ContentCoding> coding = ContentCoding.of(resource.headers());
        if (coding.isEmpty() || !coding.get().isInErc7618()) {
            return Uni.createFrom().item(coding.isEmpty() ? body.size() : -1L);
        }
        return coding.get()
                .decode(Multi.createFrom().item(body), limits.maxDecoded())
                .collect()
                .with(Collectors.summingLong(Bytes::size));
    }
}
