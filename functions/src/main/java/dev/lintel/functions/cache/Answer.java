package dev.lintel.functions.cache;

import dev.lintel.protocols.resource.Content;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.store.cache.Page;
import java.time.Duration;
import java.util.function.LongSupplier;

/** What a request gets. */
public sealed interface Answer {
    CacheStatus status();

    /**
     * A page that is all here.
     *
     * @param age how long ago it was read from the chain
     * @param hot whether the memory tier had it before it was asked for
     */
    record Whole(Page page, Reuse reuse, Duration age, CacheStatus status, boolean hot) implements Answer {}

    /** A body that is too large to hold, and of which any range can be had. {@code index} has its headers, and {@code held} gives how much is in memory because a part had to be read again. */
    record Indexed(Whole index, Content body, LongSupplier held) implements Answer {
        @Override
        public CacheStatus status() {
            return index.status();
        }
    }

    /** A body that is too large to hold, or too slow to wait for. {@code held} gives how much of its start is in memory. */
    record Streamed(Resource resource, LongSupplier held, CacheStatus status) implements Answer {}
}
