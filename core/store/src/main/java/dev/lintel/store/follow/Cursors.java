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
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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
                                text(reply.get(1)).map(json -> Json.read(json, BlockRef.class)),
                                text(reply.get(2)).flatMap(EventType.CHAIN_OBSERVED::read))));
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
        List<Object> arguments = new ArrayList<>(
                List.of(step.id(), Json.write(seen.move().head()), base == null ? -1 : base.number(), trailLength));
        Map<BlockRef, List<Log>> logs = seen.logs().stream().collect(Collectors.groupingBy(Log::block));

        for (BlockRef block : seen.blocks()) {
            arguments.add(block.number());
            arguments.add(footprint(block, logs.getOrDefault(block, List.of())));
        }
        return redis.run(COMMIT, List.of(Keys.cursor(seen.chainId()), Keys.trail(seen.chainId())), arguments)
                .replaceWithVoid();
    }

    /** The followed blocks between two heights, both included, as far as they are still kept. Oldest first. */
    public Uni<List<Footprint>> trail(ChainId chain, long from, long to) {
        return redis.run(TRAIL, List.of(Keys.trail(chain)), List.of(from, to))
                .map(reply -> reply.stream()
                        .map(json -> Json.read(json.toString(), Footprint.class))
                        .toList());
    }

    private static String footprint(BlockRef block, List<Log> logs) {
        return Stream.of(logs, Log.oneForEachContract(logs))
                .map(kept -> Json.write(new Footprint(block, kept, false)))
                .filter(json -> json.length() <= LONGEST_FOOTPRINT)
                .findFirst()
                .orElseGet(() -> Json.write(new Footprint(block, List.of(), true)));
    }

    private static Optional<String> text(Response reply) {
        return Optional.of(reply.toString()).filter(text -> !text.isEmpty());
    }
}
