package dev.lintel.functions.site;

import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.cache.BodyLimits;
import dev.lintel.functions.links.Rewrites;
import dev.lintel.functions.represent.Compression;
import dev.lintel.functions.represent.Original;
import dev.lintel.functions.represent.Representation;
import dev.lintel.functions.represent.Validators;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.ranges.IndexedSource;
import dev.lintel.protocols.resource.Content;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.reuse.ReusePolicy;
import dev.lintel.store.cache.Page;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.OptionalLong;

/** Represents what the cache gave, for the protocols whose cached page is the body itself. */
@Singleton
public class WholePages {
    private final Rewrites rewrites;
    private final Compression compression;
    private final ResponseHeaders outward;
    private final long maxDecoded;
    private final InstantSource clock;

    WholePages(
            Rewrites rewrites,
            ResponseHeaders outward,
            BodyLimits limits,
            InstantSource clock,
            Compression compression) {
        this.compression = compression;
        this.clock = clock;
        this.outward = outward;
        this.rewrites = rewrites;
        this.maxDecoded = limits.maxDecoded();
    }

    public Uni<Representation> of(SiteRequest request, SiteId site, Answer answer) {
        if (answer instanceof Answer.Whole whole) {
            return transformed(
                            request,
                            site,
                            whole,
                            whole.page(),
                            Content.of(whole.page().body()))
                    .map(found -> found.orElseGet(() -> ofPage(request, site, whole, whole.page())));
        }
        if (answer instanceof Answer.Indexed indexed) {
            return Uni.createFrom()
                    .item(ofPage(request, site, indexed.index(), indexed.index().page())
                            .with(indexed.body()));
        }
        return Uni.createFrom().item(ofStream(request, site, ((Answer.Streamed) answer).resource()));
    }

    /** Empty unless the page is rewritten or compressed. Its body may be apart from it, as a WTTP file's is. */
    public Uni<Optional<Representation>> transformed(
            SiteRequest request, SiteId site, Answer.Whole answer, Page page, Content body) {
        Original original = new Original(site, page, body, answer.reuse());
        return request.linksFor(page.headers())
                .map(view -> rewrites.of(original, view, request::admit))
                .orElse(Uni.createFrom().item(Optional.empty()))
                .chain(rewritten -> compressed(
                                request, rewritten.map(original::as).orElse(original))
                        .map(packed -> packed.or(() -> rewritten)))
                .map(found -> found.map(made -> ofPage(request, site, answer, made)));
    }

    /** The plain page is right too, so no request is refused for want of a compressor. */
    private Uni<Optional<Page>> compressed(SiteRequest request, Original plain) {
        return request.codingFor(plain.page().headers())
                .map(coding -> compression
                        .of(plain, coding)
                        .onFailure(LintelException.of(Problem.OVERLOADED))
                        .recoverWithItem(() -> {
                            request.makeDo();
                            return Optional.empty();
                        }))
                .orElse(Uni.createFrom().item(Optional.empty()));
    }

    private Representation ofPage(SiteRequest request, SiteId site, Answer.Whole answer, Page page) {
        MultiMap headers = outward.of(request, site, page.blockNumber(), page.headers(), answer.reuse());
        Duration atFirst = ReusePolicy.ageOf(page.headers(), clock.instant().minus(answer.age()));
        if (answer.reuse().kind() == Reuse.Kind.FOR_LIFETIME || atFirst.toSeconds() > 0) {
            headers.set(
                    "Age", Long.toString(Math.max(0, answer.age().plus(atFirst).toSeconds())));
        }
        Representation stored = new Representation(
                page.status(),
                headers,
                Content.of(page.body()),
                Optional.of(Validators.of('"' + page.digest() + '"', page.headers())));
        return accepted(request, stored, page.headers(), OptionalLong.of(page.decodedSize()));
    }

    private Representation ofStream(SiteRequest request, SiteId site, Resource resource) {
        MultiMap headers = outward.of(
                request,
                site,
                resource.blockNumber(),
                resource.headers(),
                resource.first().reuse());
        if (request.linksFor(resource.headers()).isPresent()) {
            // Its links are dead, and the next read may be whole.
            headers.set("Cache-Control", "no-store");
        }
        if (IndexedSource.canIndex(resource)) {
            headers.set("Accept-Ranges", "bytes");
        }
        Representation stored = new Representation(
                resource.status(), headers, Content.of(resource.body(), OptionalLong.empty()), Optional.empty());
        return accepted(request, stored, resource.headers(), OptionalLong.empty());
    }

    private Representation accepted(
            SiteRequest request, Representation stored, Headers sent, OptionalLong decodedSize) {
        Compression.noteForms(stored.headers(), sent, stored.content().size());
        return Representation.unacceptedCoding(sent, request.http())
                .map(coding -> stored.decoded(coding.requireErc7618(), decodedSize, maxDecoded))
                .orElse(stored);
    }
}
