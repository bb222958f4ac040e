package dev.lintel.store.cache;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * What Redis knows of a chain at one moment.
 *
 * @param now that moment by Redis's clock, which is the only clock that the lease and stored pages are dated by
 * @param head the applied head: the newest block whose invalidations are all in Redis
 * @param levelAt when the follower last saw that the node's head was this one
 */
public record ChainState(
        Instant now, Version version, Optional<BlockRef> head, Optional<Instant> levelAt, RecentClearings cleared) {
    /** The longest that an instance goes on what Redis last told it. */
    public static final Duration RECHECK = Duration.ofMillis(250);

    /** After this long, every instance knows of a change to Redis. */
    public static final Duration SETTLED = RECHECK.plusMillis(50);

    /** Reads what {@code describe} in {@code state.lua} writes. */
    static ChainState of(Response reply) {
        String hash = reply.get(4).toString();
        long lease = reply.get(5).toLong();
        return new ChainState(
                Instant.ofEpochMilli(reply.get(0).toLong()),
                new Version(reply.get(1).toString(), reply.get(2).toLong()),
                hash.isEmpty()
                        ? Optional.empty()
                        : Optional.of(new BlockRef(reply.get(3).toLong(), Bytes.fromHex(hash))),
                lease == 0 ? Optional.empty() : Optional.of(Instant.ofEpochMilli(lease)),
                new RecentClearings(reply.get(6).toString()));
    }

    /** The same knowledge, some time later. */
    public ChainState after(Duration elapsed) {
        return new ChainState(now.plus(elapsed), version, head, levelAt, cleared);
    }
}
