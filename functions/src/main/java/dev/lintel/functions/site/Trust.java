package dev.lintel.functions.site;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.verify.VerifiedSource;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** Decides whether a URL is read from proofs or on its node's word. */
public final class Trust {
    /** For which a URL that could not be verified is not tried again. */
    private static final Duration KEEP_VERDICT = Duration.ofSeconds(30);

    /** One way to read. {@code verdict} is the value of {@code Web3-Verified}, which is not sent while verifying is off. */
    public record Way(SiteReaders readers, Optional<String> verdict) {
        boolean isVerified() {
            return verdict.equals(Optional.of(Verdict.PROOF));
        }

        boolean isFallback() {
            return verdict.isPresent() && !isVerified();
        }

        /** A source of these readers, as the cache knows it. */
        public Source cached(Source source) {
            return isVerified() ? new VerifiedSource(source) : source;
        }
    }

    private final Way plain;
    private final Optional<Way> verified;
    private final boolean verifiedOnly;
    private final Cache<Bytes, String> unverifiable = Caffeine.newBuilder()
            .maximumSize(20_000)
            .expireAfterWrite(KEEP_VERDICT)
            .build();

    public Trust(SiteReaders plain, Optional<SiteReaders> verified, boolean verifiedOnly) {
        this.plain = new Way(plain, Optional.empty());
        this.verified = verified.map(readers -> new Way(readers, Optional.of(Verdict.PROOF)));
        this.verifiedOnly = verifiedOnly;
    }

    /**
     * Runs some work the verified way, and again the other if the page turns out to be one that cannot be verified.
     *
     * @param afresh whether to try though it could not be a moment ago
     * @param mayRepeat false once the work has done what cannot be taken back
     */
    public <T> Uni<T> read(UrlParts url, boolean afresh, BooleanSupplier mayRepeat, Function<Way, Uni<T>> work) {
        if (verified.isEmpty()) {
            return work.apply(plain);
        }
        Bytes key = Bytes.utf8(url.toString()).sha256();
        if (afresh) {
            unverifiable.invalidate(key);
        }
        String known = unverifiable.getIfPresent(key);
        if (known != null) {
            return work.apply(fallback(known));
        }
        return Uni.createFrom()
                .deferred(() -> work.apply(verified.get()))
                .onFailure(Verdict.UNVERIFIABLE.and(any -> !verifiedOnly))
                .recoverWithUni(failure -> {
                    unverifiable.put(key, Verdict.no(failure));
                    return mayRepeat.getAsBoolean()
                            ? work.apply(fallback(Verdict.no(failure)))
                            : Uni.createFrom().<T>failure(failure);
                });
    }

    private Way fallback(String verdict) {
        return new Way(plain.readers, Optional.of(verdict));
    }
}
