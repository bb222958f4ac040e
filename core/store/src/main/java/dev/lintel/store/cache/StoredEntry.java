package dev.lintel.store.cache;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.Reuse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/** An entry's JSON in Redis, without the body. {@code validity.lua} reads it too. */
record StoredEntry(
        String epoch,
        long tick,
        BlockRef block,
        long readAt,
        Reuse.Kind kind,
        long lifetime,
        long staleIfError,
        List<Dependency> dependencies,
        long blockNumber,
        int status,
        Headers headers,
        long decodedSize,
        String digest) {
    static StoredEntry of(Entry entry) {
        Page page = entry.page();
        Reuse reuse = entry.reuse();
        return new StoredEntry(
                entry.version().epoch(),
                entry.version().tick(),
                entry.block(),
                entry.readAt().toEpochMilli(),
                reuse.kind(),
                reuse.lifetime().toMillis(),
                reuse.staleIfError().toMillis(),
                List.copyOf(reuse.dependencies()),
                page.blockNumber(),
                page.status(),
                page.headers(),
                page.decodedSize(),
                page.digest());
    }

    Entry toEntry(Site site, Bytes body) {
        return new Entry(
                new Page(site, blockNumber, status, headers, body, decodedSize, digest),
                new Reuse(kind, Duration.ofMillis(lifetime), Duration.ofMillis(staleIfError), Set.copyOf(dependencies)),
                new Version(epoch, tick),
                block,
                Instant.ofEpochMilli(readAt));
    }
}
