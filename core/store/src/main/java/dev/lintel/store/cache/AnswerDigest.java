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

    /** Reads the body without keeping it. Of one that is longer than {@code limit}, only a little more than that is read. */
    public static Uni<AnswerDigest> of(Source source, Resource resource, long limit) {
        AtomicLong read = new AtomicLong();
        return resource.body()
                .select()
                .first(piece -> read.getAndAdd(piece.size()) <= limit)
                .collect()
                .in(
                        Bytes::newSha256,
                        (hash, piece) -> hash.update(
                                source.withoutBlock(resource.status(), piece).view()))
                .map(hash -> new AnswerDigest(resource.status(), resource.headers(), Bytes.wrap(hash.digest())));
    }
}
