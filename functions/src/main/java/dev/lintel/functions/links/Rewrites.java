package dev.lintel.functions.links;

import dev.lintel.functions.cache.BodyLimits;
import dev.lintel.functions.cache.DerivedPages;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Content;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.reuse.CacheControl;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Gives a page with its links rewritten. The cache keeps the chain's own bytes, and the rewritten page beside them, named
 * by what it was made from. So that work is done once for a body, and nothing has to invalidate its result.
 */
@Singleton
public class Rewrites {
    /** Parsing takes memory and never waits, so more threads would only take more memory. */
    private static final Executor PARSERS = Threads.pool(2, "lintel-links");

    /** Changes with the rewriting and with the protocols, so that a new release does not serve an old one's work. */
    private static final String VERSION = "links:2:" + GatewayLinks.AS_JSON;

    private final DerivedPages derived;
    private final long maxBody;
    private final Counter done;

    /** For the bytes of the bodies that wait for a parser. */
    private final FairShare room;

    /**
     * What is to be rewritten.
     *
     * @param page has the headers, and a digest that changes whenever the body does
     * @param admit runs before the work is done, and refuses it by throwing
     */
    public record Original(SiteId site, Page page, Content body, Reuse reuse, Runnable admit) {}

    Rewrites(DerivedPages derived, BodyLimits limits, MeterRegistry registry) {
        this.done = registry.counter("lintel.link.rewrites");
        this.derived = derived;
        this.maxBody = limits.maxBody();
        this.room = new FairShare(2 * maxBody);
    }

    /** Whether a response with these headers is of a kind that has links, and allows it. */
    public static boolean applyTo(Headers headers) {
        return Rewriter.Kind.of(headers.first("Content-Type").orElse("")).isPresent()
                && !CacheControl.of(headers).has("no-transform");
    }

    /** Empty if the page is to be served as it is. */
    public Uni<Optional<Page>> of(Original original, GatewayLinks links) {
        Page page = original.page;
        long size = original.body.size().orElseThrow();
        if (size == 0 || size > maxBody || page.decodedSize() > maxBody) {
            return Uni.createFrom().item(Optional.empty());
        }
        Rewriter rewriter =
                new Rewriter(links, ScriptPolicy.allowsInline(page.headers().joined("Content-Security-Policy")));
        Supplier<Uni<Optional<Page>>> work = () -> {
            original.admit.run();
            return room.holding(
                    page.decodedSize() < 0 ? maxBody : Math.max(size, page.decodedSize()),
                    () -> Problem.OVERLOADED.because(
                            "Too many pages are waiting to have their links rewritten.", Duration.ofSeconds(1)),
                    () -> {
                        done.increment();
                        return rewrite(original, rewriter);
                    });
        };
        return (original.reuse.kind() == Reuse.Kind.NEVER
                        ? work.get()
                        : derived.get(new PageKey(original.site, VERSION + rewriter + page.digest()), work))
                .map(found -> found.map(made -> new Page(
                        page.blockNumber(),
                        page.status(),
                        withForm(page.headers(), made.headers()),
                        made.body(),
                        made.decodedSize(),
                        made.digest())));
    }

    /** A compressed page stays compressed: with brotli if it was, and otherwise with gzip. One that cannot be read is left alone. */
    private Uni<Optional<Page>> rewrite(Original original, Rewriter rewriter) {
        Page page = original.page;
        Optional<ContentCoding> coding = ContentCoding.of(page.headers());
        return coding.map(it -> it.decode(original.body.all(), maxBody))
                .orElse(original.body.all())
                .collect()
                .asList()
                .emitOn(PARSERS)
                .map(pieces -> rewriter.rewrite(
                                page.headers().first("Content-Type").orElseThrow(), Bytes.concat(pieces))
                        .map(made -> {
                            Optional<ContentCoding> packing =
                                    coding.map(it -> it.isInErc7618() ? it : ContentCoding.GZIP);
                            Headers type = Headers.of("Content-Type", made.contentType());
                            Headers form = packing.map(it -> type.with("Content-Encoding", it.name()))
                                    .orElse(type);
                            Bytes body =
                                    packing.map(it -> it.encode(made.body())).orElse(made.body());
                            return Page.of(0, 200, form, body, made.body().size());
                        }))
                .onFailure(LintelException.of(Problem.OVER_LIMIT).or(LintelException.of(Problem.BAD_RETURN)))
                .recoverWithItem(Optional.empty());
    }

    /** A digest of the stored bytes does not hold for the new ones. */
    private static Headers withForm(Headers original, Headers form) {
        Headers rest = original.without(
                name -> Set.of("content-type", "content-encoding", "etag").contains(name) || name.endsWith("digest"));
        return new Headers(
                Stream.concat(rest.fields().stream(), form.fields().stream()).toList());
    }
}
