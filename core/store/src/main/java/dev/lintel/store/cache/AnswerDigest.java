package dev.lintel.store.cache;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.resource.Source;
import io.smallrye.mutiny.Uni;
import java.util.concurrent.atomic.AtomicLong;

/** A site's answer, less all that depends on when it was read. Two reads that give equal ones gave the same page. */
public record AnswerDigest(int status, Headers headers, Bytes bodyHash) {
    public static AnswerDigest of(Source source, Page page) {
        return new AnswerDigest(
                page.status(),
                page.headers(),
                source.withoutBlock(page.status(), page.body()).sha256());
    }

    /** Reads the body only if the rest is the same, and does not keep it. {@code size} is that of this answer's own body. */
    public Uni<Boolean> matches(Source source, Resource resource, long size) {
        if (resource.status() != status || !resource.headers().equals(headers)) {
            return Uni.createFrom().item(false);
        }
        AtomicLong read = new AtomicLong();
        return resource.body()
                .select()
                .first(piece -> read.getAndAdd(piece.size()) <= size)
                .collect()
                .in(
                        Bytes::newSha256,
                        (hash, piece) -> hash.update(
                                source.withoutBlock(resource.status(), piece).view()))
                .map(hash -> Bytes.wrap(hash.digest()).equals(bodyHash));
    }
}
