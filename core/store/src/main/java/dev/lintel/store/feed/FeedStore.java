package dev.lintel.store.feed;

import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Appends to the feed and reads it. A cursor is the id of an entry, and is good for as long as that entry is kept. */
public final class FeedStore {
    private static final Script APPEND = Script.of(FeedStore.class, "stream.lua", "append.lua");
    private static final Script READ = Script.of(FeedStore.class, "stream.lua", "read.lua");
    private static final Pattern CURSOR = Pattern.compile("[0-9]{1,18}-[0-9]{1,18}");

    /** Starts at the oldest entry that is kept. */
    public static final String OLDEST = "oldest";

    /** Starts after the newest entry. */
    public static final String NEWEST = "newest";

    private final Scripts redis;
    private final int length;

    public record Item(String cursor, CloudEvent<CacheInvalidated> event) {}

    /**
     * Part of the feed.
     *
     * @param expired whether entries after the cursor may be gone, in which case {@code next} is the present
     * @param more whether there may be more to read at once
     */
    public record Slice(List<Item> items, String next, boolean expired, boolean more) {}

    /** Keeps about {@code length} entries. */
    public FeedStore(Scripts redis, int length) {
        this.redis = redis;
        this.length = length;
    }

    public static boolean isCursor(String text) {
        return CURSOR.matcher(text).matches();
    }

    /** Appends events, unless a batch with the same name was appended lately. */
    public Uni<Void> append(String batch, List<CloudEvent<CacheInvalidated>> events) {
        if (events.isEmpty()) {
            return Uni.createFrom().voidItem();
        }
        List<String> arguments = Stream.concat(
                        Stream.of(Integer.toString(length)), events.stream().map(Json::write))
                .toList();
        return redis.run(APPEND, List.of(Keys.FEED, Keys.feedReceipt(batch)), arguments)
                .replaceWithVoid();
    }

    /** Reads entries after a cursor, leaving out those that are younger than {@code settle}. */
    public Uni<Slice> read(String after, int limit, Duration settle) {
        return redis.run(READ, List.of(Keys.FEED), List.of(after, limit, settle.toMillis()))
                .map(reply -> new Slice(
                        reply.get(3).stream()
                                .map(item -> new Item(
                                        item.get(0).toString(),
                                        EventType.CACHE_INVALIDATED
                                                .read(item.get(1).toString())
                                                .orElseThrow()))
                                .toList(),
                        reply.get(0).toString(),
                        reply.get(1).toLong() == 1,
                        reply.get(2).toLong() == 1));
    }
}
