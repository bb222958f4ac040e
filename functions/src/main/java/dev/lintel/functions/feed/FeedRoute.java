package dev.lintel.functions.feed;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.functions.cache.ChainViews;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.service.http.Query;
import dev.lintel.settings.Settings;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.feed.FeedStore;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * {@code GET /v1/feeds/invalidations}. An event is held back until every instance knows of it, so whoever fetches the
 * page on hearing of it gets the new one.
 */
@Singleton
class FeedRoute implements ApiFeature {
    static final String EXPIRED =
            "Events after this cursor are no longer kept. Drop all that you have cached, then go on from the new cursor.";

    private final FeedStore feed;
    private final Chains chains;
    private final ChainViews views;
    private final int maxReaders;
    private final FairShare readers;
    private volatile boolean stopping;

    private record FeedPage(String next, boolean more, List<CloudEvent<CacheInvalidated>> events) {}

    /** Tells a reader whose cursor has expired where to go on from. */
    record Reset(boolean reset, String next) {
        static Reset to(String next) {
            return new Reset(true, next);
        }
    }

    FeedRoute(FeedStore feed, Chains chains, ChainViews views, Settings settings, MeterRegistry registry) {
        this.feed = feed;
        this.chains = chains;
        this.views = views;
        this.maxReaders = settings.limits().feedReaders();
        this.readers = new FairShare(maxReaders);
        registry.gauge("lintel.feed.readers", readers, places -> maxReaders - places.free());
    }

    /** A stream never ends by itself, and would hold up the stop for as long as that waits. */
    void stop(@Observes ShutdownDelayInitiatedEvent event) {
        stopping = true;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/v1/feeds/invalidations", this::handle);
    }

    private Uni<?> handle(HttpServerRequest request) {
        Query query = new Query(request, "after", "chainId", "contract", "limit");
        FeedFilter filter = new FeedFilter(
                query.parsed("chainId", KnownChain::idOf, "a chain id"),
                query.parsed("contract", Address::tryParse, "an address"));
        // A browser that reconnects repeats its URL and adds the header, so the header is the newer of the two.
        Optional<String> after = Optional.ofNullable(request.getHeader("Last-Event-ID"))
                .filter(id -> !id.isEmpty())
                .or(() -> query.text("after"))
                .map(FeedRoute::cursor);
        if (request.method().equals(HttpMethod.GET)
                && requireNonNullElse(request.getHeader("Accept"), "").contains(FeedStream.MEDIA_TYPE)) {
            return stream(request, filter, after.orElse(FeedStore.NEWEST));
        }

        return read(filter, after.orElse(FeedStore.OLDEST), query.limit())
                .invoke(slice -> page(request, slice, filter));
    }

    /** A reader that names a chain keeps it followed, even while its CDN answers every request for a page. */
    private Uni<FeedStore.Slice> read(FeedFilter filter, String after, int limit) {
        filter.chain().filter(chains::has).ifPresent(views::remindPipeline);
        return feed.read(after, limit, ChainState.SETTLED);
    }

    private Uni<?> stream(HttpServerRequest request, FeedFilter filter, String after) {
        return readers.holding(
                1,
                () -> Problem.UNAVAILABLE.because(
                        "The feed has room for " + maxReaders + " readers, and has none left for this client.",
                        Duration.ofSeconds(5)),
                () -> new FeedStream(cursor -> read(filter, cursor, Query.DEFAULT_PAGE), request, filter, after)
                        .run(() -> stopping));
    }

    private static void page(HttpServerRequest request, FeedStore.Slice slice, FeedFilter filter) {
        if (slice.expired()) {
            Replies.fail(request, Problem.CURSOR_EXPIRED.because(EXPIRED), Reset.to(slice.next()));
            return;
        }
        Replies.json(
                request,
                new FeedPage(
                        slice.next(),
                        slice.more(),
                        slice.items().stream()
                                .filter(filter)
                                .map(FeedStore.Item::event)
                                .toList()));
    }

    private static String cursor(String text) {
        if (!FeedStore.isCursor(text) && !text.equals(FeedStore.OLDEST) && !text.equals(FeedStore.NEWEST)) {
            throw Problem.BAD_REQUEST.because(
                    Text.quote(text) + " is not a cursor. Give one from this feed, or oldest, or newest.");
        }
        return text;
    }
}
