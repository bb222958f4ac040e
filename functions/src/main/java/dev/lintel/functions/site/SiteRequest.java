package dev.lintel.functions.site;

import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Visitor;
import dev.lintel.functions.links.GatewayLinks;
import dev.lintel.functions.links.Rewrites;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.functions.represent.OutwardHeaders;
import dev.lintel.functions.represent.Validators;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.reuse.CacheControl;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.wttp.WttpUrl;
import dev.lintel.store.cache.PageKey;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One request for a site, with the steps of serving it that are the same for every protocol. */
public final class SiteRequest {
    /** What all requests share. */
    record Shared(
            PageCache cache,
            FillLimiter limiter,
            PreparedResponses prepared,
            HeldBodies heldBodies,
            Locations locations,
            Hosts hosts,
            Blocklist blocklist,
            Consumer<CacheStatus> count) {}

    /** A source, and what the cache gave for it. */
    public record Fetched<S extends Source>(S source, Answer answer) {}

    private static final long READ_AHEAD = 1 << 20;

    private final HttpServerRequest http;
    private final Visitor visitor;
    private final SiteAddress address;
    private final Shared shared;
    private final Optional<GatewayLinks> links;
    private final Set<String> blocked;
    private final AtomicBoolean admitted = new AtomicBoolean();
    private volatile @Nullable CacheStatus status;

    SiteRequest(HttpServerRequest http, Visitor visitor, SiteAddress address, Shared shared) {
        this.visitor = visitor;
        this.http = http;
        this.address = address;
        this.shared = shared;
        this.links = shared.hosts.linksFromSite(visitor, address, http);
        this.blocked = shared.blocklist.current();
    }

    public HttpServerRequest http() {
        return http;
    }

    public Visitor visitor() {
        return visitor;
    }

    /** Whether it came in the path form, where every site and the API have one origin. */
    public boolean sharesOrigin() {
        return address.prefix().isPresent();
    }

    public String url() {
        return address.url();
    }

    /** How the links of a page with these headers are to be rewritten, if they are. */
    public Optional<GatewayLinks> linksFor(Headers sent) {
        return links.filter(it -> Rewrites.applyTo(sent));
    }

    /** Refuses a site that is blocked under the name that it was asked by. */
    void requireUnblockedName() {
        if (!blocked.isEmpty()) {
            UrlParts url = UrlParts.parse(address.url(), Integer.MAX_VALUE);
            ChainId usual = url.scheme().equals("wttp") ? WttpUrl.DEFAULT_CHAIN : Names.homeOf(url.host());
            shared.blocklist.check(
                    url.host(),
                    url.chain().flatMap(KnownChain::idOf).orElse(usual).toString());
        }
    }

    /** Counts this request, once, against its client's limit on reads from the chain. Throws if it is over. */
    public void admit() {
        if (admitted.compareAndSet(false, true)) {
            shared.limiter.admit(http);
        }
    }

    /** Notes that part of a hit has to come from the chain after all. */
    public void partlyMissed() {
        admit();
        if (status == CacheStatus.HIT) {
            status = CacheStatus.PARTIAL;
        }
    }

    /** Gets a source's page. While a name cannot be resolved, only a stored copy that may stand in for an error is given. */
    public <S extends Source> Uni<Fetched<S>> fetch(Uni<S> located, Supplier<Optional<S>> lastKnown) {

        return located.onItemOrFailure().<Fetched<S>>transformToUni((source, failure) -> {
            if (failure == null) {
                return from(
                        source,
                        () -> shared.cache.get(
                                source, new PageCache.Reader(this::admit, this::waitsForWhole, this::beforeLargeBody)));
            }
            return lastKnown
                    .get()
                    .filter(known -> LintelException.isOutage(failure))
                    .map(known -> from(known, () -> shared.cache.standIn(known, failure)))
                    .orElse(Uni.createFrom().failure(failure));
        });
    }

    /** A site's headers as they go out to this request. */
    public MultiMap headers(Site site, long blockNumber, Headers sent, Reuse reuse) {
        MultiMap headers = OutwardHeaders.of(site, blockNumber, sent, reuse, sharesOrigin());
        if (Hosts.wantsExactBytes(http.headers()) && (Rewrites.applyTo(sent) || headers.contains("Location"))) {
            // Or a CDN could give this client's dead links to everyone.
            OutwardHeaders.makePrivate(headers);
        }
        String location = headers.get("Location");
        return location == null
                ? headers
                : headers.set(
                        "Location",
                        shared.locations.onGateway(
                                location,
                                address,
                                http.path(),
                                links.filter(it -> !CacheControl.of(sent).has("no-transform"))));
    }

    /** Sends a response. {@code named} says that it rests on a name, which can move. */
    public Uni<?> send(Outgoing outgoing, Fetched<?> fetched, boolean named) {
        Uni<Optional<Bytes>> sending = outgoing.writeTo(http, this::stamp);
        return (outgoing.sendsBody(http) ? held(fetched.answer, outgoing, sending) : sending).invoke(wholeBody -> {
            if (status == CacheStatus.HIT && fetched.answer instanceof Answer.Whole whole && whole.hot()) {
                wholeBody.ifPresent(body -> shared.prepared.remember(
                        http,
                        PageKey.of(fetched.source),
                        whole.page(),
                        body,
                        named || shared.hosts.mayBeAnAlias(visitor.host()),
                        blocked));
            }
        });
    }

    /** Puts the cache's status on the response. It is final only now, when the head is about to go out. */
    void stamp() {
        CacheStatus known = status;
        http.response().putHeader("Cache-Status", known == null ? CacheStatus.OF_AN_ERROR : known.header());
        if (known != null) {
            shared.count.accept(known);
        }
    }

    /** HTTP/1.0 has no way to tell a body that was broken off from a whole one, so it is not streamed to by choice. */
    private boolean waitsForWhole(Headers sent) {
        return isNotAPlainGet()
                || http.version() == HttpVersion.HTTP_1_0
                || linksFor(sent).isPresent()
                || !shared.heldBodies.hasRoomToStreamASmallPage(visitor.client());
    }

    /** A HEAD or a 304 will hold no body, so only a plain GET is refused this early. */
    private void beforeLargeBody(int size) {
        if (!isNotAPlainGet()) {
            shared.heldBodies.requireRoomFor(visitor.client(), size);
        }
    }

    private boolean isNotAPlainGet() {
        return !http.method().equals(HttpMethod.GET)
                || Validators.REQUEST_HEADERS.stream().anyMatch(http.headers()::contains);
    }

    private <T> Uni<T> held(Answer answer, Outgoing outgoing, Uni<T> sending) {
        if (answer instanceof Answer.Streamed streamed) {
            return shared.heldBodies.holding(
                    visitor.client(), streamed.resource(), HeldBodies.Kind.LARGE, streamed.held(), sending);
        }
        Bytes body = ((Answer.Whole) answer).page().body();
        if (body.size() > Outgoing.SLICE) {
            return shared.heldBodies.holding(
                    visitor.client(), body, HeldBodies.Kind.of(body.size()), body::size, sending);
        }
        // A body that is made as it is sent, as a WTTP file's is, is read ahead for each reader.
        long length = Optional.ofNullable(outgoing.headers().get("Content-Length"))
                .map(Long::valueOf)
                .orElse(READ_AHEAD);
        return length > Outgoing.SLICE
                ? shared.heldBodies.holding(
                        visitor.client(), this, HeldBodies.Kind.of(length), () -> Math.min(length, READ_AHEAD), sending)
                : sending;
    }

    private <S extends Source> Uni<Fetched<S>> from(S source, Supplier<Uni<Answer>> answer) {
        shared.blocklist.check(source.identity().contract(), source.identity().chain());
        OutwardHeaders.identify(http.response().headers(), source.identity());
        return answer.get().invoke(it -> status = it.status()).map(it -> new Fetched<>(source, it));
    }
}
