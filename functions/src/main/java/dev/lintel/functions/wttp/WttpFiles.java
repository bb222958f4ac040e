package dev.lintel.functions.wttp;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.cache.BodyLimits;
import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.cache.PointCache;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.wttp.WttpFile;
import dev.lintel.protocols.wttp.WttpSource;
import dev.lintel.store.cache.Page;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;

/** Opens the file that a cached manifest lists. */
@Singleton
class WttpFiles {

    private final PointCache points;
    private final BodyLimits limits;

    /** By the digest of a file's manifest, and its coding. */
    private final Cache<String, Long> decodedSizes =
            Caffeine.newBuilder().maximumSize(10_000).build();

    WttpFiles(PointCache points, BodyLimits limits) {
        this.points = points;
        this.limits = limits;
    }

    /** A manifest is small, and streams only when this instance has run out of room for fills. */
    static Answer.Whole whole(Answer answer) {
        if (answer instanceof Answer.Whole whole) {
            return whole;
        }
        throw Problem.OVERLOADED.because("The gateway is reading too much at once.", Duration.ofSeconds(1));
    }

    /** Throws the site's refusal, if that is what the page holds. {@code onMiss} runs before the chain is asked for more. */
    WttpFile open(WttpSource source, Answer.Whole answer, Runnable onMiss) {
        Page page = answer.page();
        AtomicBoolean small = new AtomicBoolean();
        boolean justDescribed = answer.age().isZero() && answer.status() != CacheStatus.HIT;
        WttpFile file = source.open(
                page.status(),
                page.body(),
                new WttpFile.Access(points.shelf(small::get, onMiss), justDescribed, onMiss));
        small.set(file.size().orElseThrow() <= limits.maxBody());
        return file;
    }

    /** Decodes a file that is small enough once, to learn its length, and so that a bad one fails before the first byte. */
    Uni<OptionalLong> decodedSize(Site site, Page page, WttpFile file, ContentCoding coding) {
        String key = site + ":" + page.digest() + ":" + coding;
        Long known = decodedSizes.getIfPresent(key);
        if (known != null || file.chunkCount() == 0 || file.size().orElseThrow() > limits.maxBody()) {
            return Uni.createFrom().item(known == null ? OptionalLong.empty() : OptionalLong.of(known));
        }
        return coding.decode(file.all(), limits.maxDecoded())
                .collect()
                .with(Collectors.summingLong(Bytes::size))
                .invoke(size -> decodedSizes.put(key, size))
                .map(OptionalLong::of);
    }
}
