package dev.lintel.protocols.web3url;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ReadAhead;
import dev.lintel.protocols.chain.ReadLog;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.reuse.ReusePolicy;
import dev.lintel.protocols.runtime.Parties;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Follows {@code web3-next-chunk} from one answer to the next (ERC-7617), all in one snapshot and within the limits. */
final class ChunkChain {
    /** Each link stays in memory for as long as its chunk does. */
    private static final int MOST_LINK_TEXT = 4 << 20;

    /** How many numbered chunks are asked for at once: a few at first, and more once those have all been wanted. */
    private static final int FIRST_BATCH = 4;

    private static final int LATER_BATCH = 16;
    private static final int BATCH_BYTES = 1 << 20;

    private final Web3Protocol protocol;
    private final Snapshot snapshot;
    private final Web3Source origin;
    private final Modes.Finding originMode;
    private final Map<Site, Uni<Modes.Finding>> modes = new ConcurrentHashMap<>();

    /** Where in the chain each URL was met. Readers that go on from one chunk meet the same URLs at the same places. */
    private final Map<Bytes, Integer> places = new ConcurrentHashMap<>();

    /** What has been read so far, the size of the last chunk, and how many chunks have been asked for. */
    private record Progress(int chunks, long bytes, long linkText, Reuse reuse, int lastSize, int asked) {
        Progress with(Reuse narrowed, int nowAsked) {
            return new Progress(chunks, bytes, linkText, narrowed, lastSize, nowAsked);
        }
    }

    ChunkChain(Web3Protocol protocol, Snapshot snapshot, Web3Source origin, Modes.Finding originMode) {
        this.protocol = protocol;
        this.snapshot = snapshot;
        this.origin = origin;
        this.originMode = originMode;
        modes.put(origin.site(), Uni.createFrom().item(originMode));
    }

    Chunk start(Decoding.Decoded answer) {
        if (answer.nextChunk().isPresent()) {
            visit(origin, 0);
        }
        return chunk(
                origin,
                answer,
                new Progress(0, 0, 0, originMode.restrict(termsOf(origin, answer.status(), answer)), 0, 1));
    }

    private Chunk chunk(Web3Source source, Decoding.Decoded answer, Progress before) {
        Progress progress = new Progress(
                before.chunks + 1,
                before.bytes + answer.body().size(),
                before.linkText + answer.nextChunk().map(String::length).orElse(0),
                before.reuse,
                answer.body().size(),
                before.asked);
        if (progress.linkText > MOST_LINK_TEXT) {
            throw Problem.OVER_LIMIT.because("The links between the chunks are longer than the limit of "
                    + MOST_LINK_TEXT + " characters in all.");
        }
        if (progress.bytes > protocol.limits.responseBytes()) {
            throw Problem.OVER_LIMIT.because(
                    "The body is larger than the limit of " + protocol.limits.responseBytes() + " bytes.");
        }
        return new Chunk(
                answer.body(),
                progress.reuse,
                answer.nextChunk().map(link -> Uni.createFrom().deferred(() -> follow(source, link, progress))));
    }

    private Uni<Chunk> follow(Web3Source from, String link, Progress progress) {
        if (progress.chunks == protocol.limits.chunks()) {
            throw Problem.OVER_LIMIT.because("The body has more than the limit of " + progress.chunks + " chunks.");
        }
        return protocol.locate(target(from, link)).chain(source -> {
            visit(source, progress.chunks);
            if (source.restsOnAName()) {
                snapshot.log().note(ReadLog.Flaw.MORE_THAN_STATE);
            }
            return modeOf(source.site())
                    .chain(found -> readAhead(from, source, progress)
                            .chain(asked -> read(source, found)
                                    .map(answer -> chunk(
                                            source,
                                            answer,
                                            progress.with(
                                                    found.restrict(unlessCutShort(
                                                            narrow(progress.reuse, source, answer), answer)),
                                                    asked)))));
        });
    }

    /** The block is pinned, so an early answer is the same as a late one. Gives how many chunks have then been asked for. */
    private Uni<Integer> readAhead(Web3Source from, Web3Source next, Progress progress) {
        if (progress.chunks < progress.asked || !next.site().equals(from.site())) {
            return Uni.createFrom().item(progress.asked);
        }
        int largest = 2 * progress.lastSize + 4096;
        int batch = Math.min(
                progress.asked == 1 ? FIRST_BATCH : LATER_BATCH, 1 + BATCH_BYTES / Math.max(1, progress.lastSize));
        List<String> guesses =
                ChunkNumbers.after(from.url().path().raw(), next.url().path().raw(), batch - 1);
        ReadAhead ahead = snapshot.ahead(protocol.chains, next.site().chain());
        return snapshot.blockOf(next.site().chain())
                .chain(block -> Parties.with(parties -> {
                    ahead.forget();
                    guesses.forEach(guess -> ahead.start(
                            CallPlan.resourceRequest(
                                            next.url().caller(), next.site().contract(), new PathQuery(guess))
                                    .call(),
                            block,
                            largest,
                            parties));
                    return Uni.createFrom().item(guesses.isEmpty() ? progress.asked : progress.chunks + batch);
                }));
    }

    private Uni<Decoding.Decoded> read(Web3Source source, Modes.Finding found) {
        if (found.mode() != ResolveMode.RESOURCE_REQUEST) {
            throw Problem.BAD_RETURN.because(
                    "The next chunk is at " + source.site() + ", which is not in ERC-5219 mode.");
        }
        return source.plan(found.mode(), snapshot)
                .chain(plan ->
                        snapshot.blockOf(source.site().chain()).chain(block -> source.call(plan, block, snapshot)));
    }

    private Uni<Modes.Finding> modeOf(Site site) {
        return modes.computeIfAbsent(
                site, key -> protocol.modes.of(key, snapshot).memoize().indefinitely());
    }

    private void visit(Web3Source source, int place) {
        Integer earlier =
                places.putIfAbsent(Bytes.utf8(source.site() + source.key()).sha256(), place);
        if (earlier != null && earlier != place) {
            throw Problem.BAD_RETURN.because(
                    "The chunks form a loop: " + Text.quote(source.url().toString()) + " comes twice.");
        }
    }

    private Web3Url target(Web3Source from, String link) {
        Web3Url base = new Web3Url(
                from.url().caller(),
                from.site().contract().hex(),
                Optional.of(from.site().chain()),
                new PathQuery(""));
        try {
            return protocol.parse(ChunkLinks.resolve(base.toString(), from.url().path(), link));
        } catch (LintelException invalid) {
            throw Problem.BAD_RETURN.because("The link to the next chunk is invalid. " + invalid.detail());
        }
    }

    /** A later chunk's error ends the body, as ERC-7617 says. The rest may be on its way, and no event need tell of that. */
    private Reuse unlessCutShort(Reuse terms, Decoding.Decoded answer) {
        if (answer.status() < 400) {
            return terms;
        }
        snapshot.log().note(ReadLog.Flaw.CUT_SHORT);
        return terms.kind() == Reuse.Kind.NEVER ? terms : terms.as(Reuse.Kind.UNTIL_NEXT_BLOCK);
    }

    /** The first answer's terms cover its own contract. Another contract can change without that one knowing. */
    private Reuse narrow(Reuse whole, Web3Source source, Decoding.Decoded answer) {
        // A later chunk's status is not sent, so only its headers count.
        Reuse part = termsOf(source, 200, answer);
        if (part.kind() == Reuse.Kind.NEVER) {
            return part;
        }
        if (whole.kind() == Reuse.Kind.FOR_LIFETIME || whole.kind() == Reuse.Kind.NEVER) {
            return whole;
        }
        if (!source.site().chain().equals(origin.site().chain())) {
            return Reuse.NEVER;
        }
        if (part.kind() == Reuse.Kind.UNTIL_CLEARED) {
            return whole.dependingOn(part.dependencies()).dependingOn(List.of(dependencyOn(source)));
        }
        return source.site().equals(origin.site()) ? whole : whole.as(Reuse.Kind.UNTIL_NEXT_BLOCK);
    }

    private Reuse termsOf(Web3Source source, int status, Decoding.Decoded answer) {
        return ReusePolicy.of(status, answer.headers(), dependencyOn(source), snapshot.now());
    }

    private static Dependency dependencyOn(Web3Source source) {
        return new Dependency(source.site().contract(), source.path());
    }
}
