package dev.lintel.functions.site;

import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Visitor;
import dev.lintel.functions.links.FetchDestination;
import dev.lintel.functions.links.GatewayLinks;
import dev.lintel.functions.links.GatewayView;
import dev.lintel.functions.links.PinnedLinks;
import dev.lintel.functions.links.Rewrites;
import dev.lintel.functions.represent.Compression;
import dev.lintel.functions.represent.Validators;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Range;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One request for a site, and what is known of it so far. {@link RequestStages} serves it. */
public final class SiteRequest {
    /** The errors that follow from a chain's state, and so can be proven. */
    private static final Set<Problem> OF_THE_CHAIN = Set.of(
            Problem.REVERTED,
            Problem.NO_CONTRACT,
            Problem.BAD_RETURN,
            Problem.UNKNOWN_NAME,
            Problem.NOT_A_WTTP_SITE,
            Problem.FORBIDDEN,
            Problem.NOT_FOUND,
            Problem.METHOD_NOT_ALLOWED,
            Problem.GONE);

    private final HttpServerRequest http;
    private final Visitor visitor;
    private final SiteAddress address;
    private final Optional<GatewayView> view;
    private final FillLimiter limiter;
    private final AtomicBoolean admitted = new AtomicBoolean();
    private volatile @Nullable CacheStatus status;
    private volatile boolean makeshift;
    private volatile boolean fellBack;

    SiteRequest(
            HttpServerRequest http,
            Visitor visitor,
            SiteAddress address,
            Optional<GatewayView> view,
            FillLimiter limiter) {
        this.http = http;
        this.visitor = visitor;
        this.address = address;
        this.view = view;
        this.limiter = limiter;
    }

    public HttpServerRequest http() {
        return http;
    }

    public Visitor visitor() {
        return visitor;
    }

    SiteAddress address() {
        return address;
    }

    /** Whether it came in the path form, where every site and the API have one origin. */
    public boolean sharesOrigin() {
        return address.prefix().isPresent();
    }

    /** Empty where the operator or the client wants the chain's own bytes. */
    Optional<GatewayLinks> links() {
        return view.map(GatewayView::links);
    }

    /** How the links of a page with these headers are to be rewritten, if they are. */
    Optional<GatewayView> linksFor(Headers sent) {
        return view.filter(it -> !isPinned() && Rewrites.applyTo(sent, FetchDestination.of(http.headers())));
    }

    /** How a page with these headers is to be compressed, if it is. A range is always one of the bytes as they are stored. */
    Optional<ContentCoding> codingFor(Headers sent) {
        MultiMap asked = http.headers();
        return asked.contains("Accept-Encoding")
                        && !asked.contains("Range")
                        && !RequestDirectives.wantsExactBytes(asked)
                        && Compression.appliesTo(sent)
                ? ContentCoding.preferredBy(String.join(",", asked.getAll("Accept-Encoding")))
                : Optional.empty();
    }

    /** Whether a page with these headers may go out as other bytes than are stored. */
    public boolean mayTransform(Headers sent) {
        return linksFor(sent).isPresent() || codingFor(sent).isPresent();
    }

    /** Notes that the response is not the one that the same request should get next time. */
    void makeDo() {
        makeshift = true;
    }

    boolean isMakeshift() {
        return makeshift;
    }

    /** Reads its page in the way that {@code trust} decides, and says which on the response. */
    <T> Uni<T> readBy(Trust trust, Function<Trust.Way, Uni<T>> read) {
        HttpServerResponse response = http.response();
        return trust.read(
                address.url(), RequestDirectives.wantsReload(http.headers()), () -> !response.headWritten(), way -> {
                    if (way.verdict().isEmpty()) {
                        return read.apply(way);
                    }
                    fellBack = way.isFallback();
                    response.putHeader(Verdict.HEADER, way.verdict().get());
                    return Uni.createFrom()
                            .deferred(() -> read.apply(way))
                            .onFailure(failure ->
                                    way.isVerified() && !response.headWritten() && !isTheChainsAnswer(failure))
                            .invoke(failure -> {
                                response.headers().remove(Verdict.HEADER);
                                if (Verdict.UNVERIFIABLE.test(failure)) {
                                    response.putHeader(Verdict.HEADER, Verdict.no(failure));
                                }
                            });
                });
    }

    /** Whether its page is read on the node's word, because it could not be verified. */
    boolean fellBack() {
        return fellBack;
    }

    private static boolean isTheChainsAnswer(Throwable failure) {
        return failure instanceof LintelException known && OF_THE_CHAIN.contains(known.problem());
    }

    /** Whether a page has the hash of what is asked for. */
    boolean isPinned() {
        return PinnedLinks.isMarked(http.uri());
    }

    /** Counts this request, once, against its client's limit on reads from the chain. Throws if it is over. */
    public void admit() {
        if (admitted.compareAndSet(false, true)) {
            limiter.admit(http);
        }
    }

    /** Notes that part of a hit has to come from the chain after all. */
    public void partlyMissed() {
        admit();
        if (status == CacheStatus.HIT) {
            status = CacheStatus.PARTIAL;
        }
    }

    /** Null until the cache has answered. It is final only when the head goes out. */
    @Nullable
    CacheStatus status() {
        return status;
    }

    void answered(CacheStatus how) {
        status = how;
    }

    boolean isRead() {
        return http.method().equals(HttpMethod.GET) || http.method().equals(HttpMethod.HEAD);
    }

    /** Whether it is for one range of bytes. */
    boolean asksForBytes() {
        String range = http.getHeader("Range");
        return range != null
                && http.method().equals(HttpMethod.GET)
                && Range.parse("bytes", range, Long.MAX_VALUE).isPresent();
    }

    /** A HEAD, a condition or a range may leave the body out. */
    boolean isPlainGet() {
        return http.method().equals(HttpMethod.GET)
                && Validators.REQUEST_HEADERS.stream().noneMatch(http.headers()::contains);
    }
}
