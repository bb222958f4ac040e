package dev.lintel.store.follow;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Log;
import dev.lintel.schemas.ChainObserved;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Each chain's durable position. A step is staged before it is sent to Kafka and committed after Kafka has acknowledged
 * it. Whoever finds a staged step sends it again, so the steps on the topic form one unbroken line across crashes.
 */
public final class Cursors {
    private static final Script CLAIM = Script.of(Cursors.class, "claim.lua");
    private static final Script RELEASE = Script.of(Cursors.class, "release.lua");
    private static final Script STAGE = Script.of(Cursors.class, "stage.lua");
    private static final Script COMMIT = Script.of(Cursors.class, "commit.lua");
    private static final Script TRAIL = Script.of(Cursors.class, "trail.lua");

    /** The trail is never evicted, so what a contract can make it hold is bounded. */
    private static final int LONGEST_FOOTPRINT = 4096;

    /** A block with more than that is kept whole while it is among the newest, so that each of its events can be retracted. */
    private static final int LONGEST_BUSY_FOOTPRINT = 128 << 10;

    private static final int BUSY_TRAIL_LENGTH = 128;

    private final Scripts redis;
    private final int trailLength;

    /** The position as it stands. {@code now} is Redis's time, in milliseconds. */
    public record Claim(long now, Optional<BlockRef> cursor, Optional<CloudEvent<ChainObserved>> staged) {}

    /**
     * A block that was followed, with the logs that would have to be undone if it were orphaned.
     *
     * @param lossy whether there were too many to keep
     */
    public record Footprint(BlockRef block, List<Log> logs, boolean lossy) {}

    public Cursors(Scripts redis, int trailLength) {
        this.redis = redis;
        this.trailLength = trailLength;
    }

    /** Takes or renews the right to follow a chain. Empty while another owner has it. */
    public Uni<Optional<Claim>> claim(ChainId chain, String owner, Duration term) {
        return redis.run(CLAIM, List.of(Keys.follower(chain), Keys.cursor(chain)), List.of(owner, term.toMillis()))
                .map(reply -> reply.size() == 0
                        ? Optional.empty()
                        : Optional.of(new Claim(
                                reply.get(0).toLong(),
                                Scripts.optional(reply.get(1)).map(json -> Json.read(json, BlockRef.class)),
                                Scripts.optional(reply.get(2)).flatMap(EventType.CHAIN_OBSERVED::read))));
    }

    public Uni<Void> release(ChainId chain, String owner) {
        return redis.run(RELEASE, List.of(Keys.follower(chain)), List.of(owner)).replaceWithVoid();
    }

    /** Stages a step, unless the cursor has left {@code from} or another step is staged. Says whether it did. */
    public Uni<Boolean> stage(Optional<BlockRef> from, CloudEvent<ChainObserved> step) {
        List<?> arguments = List.of(from.map(block -> block.hash().hex()).orElse(""), step.id(), Json.write(step));
        return redis.run(STAGE, List.of(Keys.cursor(step.data().chainId())), arguments)
                .map(reply -> reply.toLong() == 1);
    }

    /** Moves the cursor to the head of the staged step. Does nothing if that has been done. */
    public Uni<Void> commit(CloudEvent<ChainObserved> step) {
        ChainObserved seen = step.data();
        BlockRef base = seen.move().base();
        List<Object> arguments = new ArrayList<>(List.of(
                step.id(),
                Json.write(seen.move().head()),
                base == null ? -1 : base.number(),
                trailLength,
                seen.move().head().number() - BUSY_TRAIL_LENGTH));
        Map<BlockRef, List<Log>> logs = seen.logs().stream().collect(Collectors.groupingBy(Log::block));

        for (BlockRef block : seen.blocks()) {
            List<Log> its = logs.getOrDefault(block, List.of());
            String whole = Json.write(new Footprint(block, its, false));
            boolean busy = whole.length() > LONGEST_FOOTPRINT;
            arguments.add(block.number());
            arguments.add(busy ? abridged(block, its) : whole);
            arguments.add(busy && whole.length() <= LONGEST_BUSY_FOOTPRINT ? whole : "");
        }
        ChainId chain = seen.chainId();
        return redis.run(COMMIT, List.of(Keys.cursor(chain), Keys.trail(chain), Keys.busyTrail(chain)), arguments)
                .replaceWithVoid();
    }

    /** The followed blocks between two heights, both included, as far as they are still kept. Oldest first. */
    public Uni<List<Footprint>> trail(ChainId chain, long from, long to) {
        return read(Keys.trail(chain), from, to);
    }

    /** The same, with all the logs of each busy block that are still kept. */
    public Uni<List<Footprint>> wholeTrail(ChainId chain, long from, long to) {
        return read(Keys.busyTrail(chain), from, to)
                .map(busy -> busy.stream().collect(Collectors.toMap(Footprint::block, whole -> whole)))
                .chain(busy -> trail(chain, from, to)
                        .map(all -> all.stream()
                                .map(it -> busy.getOrDefault(it.block, it))
                                .toList()));
    }

    private Uni<List<Footprint>> read(String key, long from, long to) {
        return redis.run(TRAIL, List.of(key), List.of(from, to))
                .map(reply -> reply.stream()
                        .map(json -> Json.read(json.toString(), Footprint.class))
                        .toList());
    }

    private static String abridged(BlockRef block, List<Log> logs) {
        String json = Json.write(new Footprint(block, Log.oneForEachContract(logs), false));
        return json.length() <= LONGEST_FOOTPRINT ? json : Json.write(new Footprint(block, List.of(), true));
    }
}
