package dev.lintel.functions.links;

import dev.lintel.functions.cache.BodyLimits;
import dev.lintel.functions.cache.DerivedPages;
import dev.lintel.functions.represent.Original;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.reuse.CacheControl;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.cache.Page;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * Gives a page with its links rewritten. The cache keeps the chain's own bytes, and the rewritten page beside them, named
 * by what it was made from. So that work is done once for a body, and nothing has to invalidate its result.
 */
@Singleton
public class Rewrites {
    /** Parsing takes memory and never waits, so more threads would only take more memory. */
    private static final Executor PARSERS = Threads.pool(2, "lintel-links");

    /** Changes with the rewriting and with the protocols, so that a new release does not serve an old one's work. */
    private static final String VERSION = "links:3:" + GatewayLinks.AS_JSON;

    private final DerivedPages derived;
    private final long maxBody;
    private final Counter done;

    /** For the bytes of the bodies that wait for a parser. */
    private final FairShare room;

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

    /** Whether it is rewritten on its way to a destination. */
    public static boolean applyTo(Headers headers, FetchDestination destination) {
        return applyTo(headers)
                && (destination == FetchDestination.DOCUMENT
                        || (destination == FetchDestination.STYLE
                                && Rewriter.Kind.of(headers.joined("Content-Type"))
                                        .equals(Optional.of(Rewriter.Kind.CSS))));
    }

    /** Empty if the page is to be served as it is. {@code admit} runs before the work is done, and refuses it by throwing. */
    public Uni<Optional<Page>> of(Original original, GatewayView view, Runnable admit) {
        Page page = original.page();
        long size = original.size();
        if (size == 0 || size > maxBody || page.decodedSize() > maxBody) {
            return Uni.createFrom().item(Optional.empty());
        }
        Rewriter rewriter =
                new Rewriter(view, ContentPolicy.allowsInline(page.headers().joined("Content-Security-Policy")));
        Supplier<Uni<Optional<Page>>> work = () -> {
            admit.run();
            return room.holding(
                    page.decodedSize() < 0 ? maxBody : Math.max(size, page.decodedSize()),
                    () -> Problem.OVERLOADED.because(
                            "Too many pages are waiting to have their links rewritten.", Duration.ofSeconds(1)),
                    () -> {
                        done.increment();
                        return rewrite(original, rewriter);
                    });
        };
        return original.derive(derived, keyOf(rewriter, page), work)
                .map(found -> found.map(made -> original.inForm(made, Rewriter.HEADERS)));
    }

    /** A compressed page stays compressed: with brotli if it was, and otherwise with gzip. One that cannot be read is left alone. */
    private Uni<Optional<Page>> rewrite(Original original, Rewriter rewriter) {
        Page page = original.page();
        Optional<ContentCoding> coding = ContentCoding.of(page.headers());
        return coding.map(it -> it.decode(original.body().all(), maxBody))
                .orElse(original.body().all())
                .collect()
                .asList()
                .emitOn(PARSERS)
                .map(pieces -> rewriter.rewrite(relevant(page.headers()), Bytes.concat(pieces))
                        .map(made -> {
                            Optional<ContentCoding> packing =
                                    coding.map(it -> it.isInErc7618() ? it : ContentCoding.GZIP);
                            Headers form = packing.map(it -> made.headers().with("Content-Encoding", it.name()))
                                    .orElse(made.headers());
                            Bytes body =
                                    packing.map(it -> it.encode(made.body())).orElse(made.body());
                            return Page.of(0, 200, form, body, made.body().size());
                        }))
                .onFailure(LintelException.of(Problem.OVER_LIMIT).or(LintelException.of(Problem.BAD_RETURN)))
                .recoverWithItem(Optional.empty());
    }

    private static Headers relevant(Headers headers) {
        return headers.without(name -> !Rewriter.HEADERS.contains(name));
    }

    private static String keyOf(Rewriter rewriter, Page page) {
        return "links:"
                + Bytes.utf8(VERSION + rewriter + relevant(page.headers()) + page.digest())
                        .sha256();
    }
}
