package dev.lintel.functions.site;

import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Source;
import dev.lintel.settings.Settings;
import dev.lintel.store.cache.PageKey;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.Set;

/** Sends sites' responses, within the memory that slow readers may hold. */
@Singleton
class ResponseSender {
    private static final long LEAST_FOR_READERS = 64 << 20;
    private static final long READ_AHEAD = 1 << 20;

    private final HeldBodies heldBodies;
    private final PreparedResponses prepared;
    private final Hosts hosts;
    private final SiteMetrics metrics;

    ResponseSender(PreparedResponses prepared, Hosts hosts, SiteMetrics metrics, Settings settings) {
        this.prepared = prepared;
        this.hosts = hosts;
        this.metrics = metrics;
        this.heldBodies = new HeldBodies(Math.min(
                Math.max(LEAST_FOR_READERS, settings.cache().memory().asLongValue()),
                Runtime.getRuntime().maxMemory() / 8));
    }

    /** Tells the cache what this request can be sent. A HEAD or a 304 will hold no body, so only a plain GET is refused early. */
    PageCache.Reader readerFor(SiteRequest request) {
        return new PageCache.Reader(request::admit, sent -> waitsForWhole(request, sent), size -> {
            if (request.isPlainGet()) {
                heldBodies.requireRoomFor(request.visitor().client(), size);
            }
        });
    }

    /** {@code blocked} is the blocklist that the request was checked against. */
    Uni<?> send(SiteRequest request, Source source, Answer answer, Outgoing outgoing, Set<String> blocked) {
        HttpServerRequest http = request.http();
        Uni<Optional<Bytes>> sending = outgoing.writeTo(http, () -> stamp(request));
        return (outgoing.sendsBody(http) ? held(request, answer, outgoing, sending) : sending).invoke(wholeBody -> {
            if (request.status() == CacheStatus.HIT
                    && answer instanceof Answer.Whole whole
                    && whole.hot()
                    && !request.isMakeshift()) {
                boolean perishable = source.restsOnAName()
                        || request.fellBack()
                        || hosts.mayBeAnAlias(request.visitor().host());
                wholeBody.ifPresent(
                        body -> prepared.remember(http, PageKey.of(source), whole.page(), body, perishable, blocked));
            }
        });
    }

    /** Puts the cache's status on a response whose head is about to go out. */
    void stamp(SiteRequest request) {
        CacheStatus known = request.status();
        request.http().response().putHeader("Cache-Status", known == null ? CacheStatus.OF_AN_ERROR : known.header());
        if (known != null) {
            metrics.answered(known);
        }
    }

    /** HTTP/1.0 has no way to tell a body that was broken off from a whole one, so it is not streamed to by choice. */
    private boolean waitsForWhole(SiteRequest request, Headers sent) {
        return !request.isPlainGet()
                || request.http().version() == HttpVersion.HTTP_1_0
                || request.linksFor(sent).isPresent()
                || !heldBodies.hasRoomToStreamASmallPage(request.visitor().client());
    }

    private <T> Uni<T> held(SiteRequest request, Answer answer, Outgoing outgoing, Uni<T> sending) {
        String client = request.visitor().client();
        if (answer instanceof Answer.Streamed streamed) {
            return heldBodies.holding(client, streamed.resource(), HeldBodies.Kind.LARGE, streamed.held(), sending);
        }
        if (answer instanceof Answer.Indexed indexed) {
            return heldBodies.holding(
                    client,
                    indexed,
                    HeldBodies.Kind.LARGE,
                    () -> READ_AHEAD + indexed.held().getAsLong(),
                    sending);
        }
        Bytes body = ((Answer.Whole) answer).page().body();
        if (body.size() > Outgoing.SLICE) {
            return heldBodies.holding(client, body, HeldBodies.Kind.of(body.size()), body::size, sending);
        }
        // A body that is made as it is sent, as a WTTP file's is, is read ahead for each reader.
        long length = Optional.ofNullable(outgoing.headers().get("Content-Length"))
                .map(Long::valueOf)
                .orElse(READ_AHEAD);
        return length > Outgoing.SLICE
                ? heldBodies.holding(
                        client, request, HeldBodies.Kind.of(length), () -> Math.min(length, READ_AHEAD), sending)
                : sending;
    }
}
