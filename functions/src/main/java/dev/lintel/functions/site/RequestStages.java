package dev.lintel.functions.site;

import static java.util.Objects.requireNonNull;

import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.cache.LargeFiles;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.represent.OutwardHeaders;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.site.SiteProtocols;
import dev.lintel.protocols.site.SiteReader;
import dev.lintel.protocols.site.SiteReaders;
import io.quarkus.arc.All;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The stages of a request for a site, from its address to its last byte. {@link #serve} lists them. */
@Singleton
class RequestStages {
    private final Map<String, SiteHandler<?, ?>> handlers;
    private final Blocklist blocklist;
    private final PageCache cache;
    private final LargeFiles largeFiles;
    private final ResponseSender sender;
    private final Redirects redirects;
    private final Trust trust;

    /** A source, and what the cache gave for it. */
    private record Fetched<S>(S source, Answer answer) {}

    RequestStages(
            SiteReaders readers,
            @All List<SiteHandler<?, ?>> own,
            WholePages pages,
            Blocklist blocklist,
            PageCache cache,
            ResponseSender sender,
            Redirects redirects,
            LargeFiles largeFiles,
            Trust trust) {
        this.trust = trust;
        this.largeFiles = largeFiles;
        this.redirects = redirects;
        this.handlers = SiteProtocols.schemes().stream()
                .collect(Collectors.toMap(scheme -> scheme, scheme -> handlerOf(readers.of(scheme), own, pages)));
        this.blocklist = blocklist;
        this.cache = cache;
        this.sender = sender;
    }

    Uni<?> serve(SiteRequest request) {
        return serve(
                request, requireNonNull(handlers.get(request.address().url().scheme())));
    }

    private <U, S extends Source> Uni<?> serve(SiteRequest request, SiteHandler<U, S> handler) {
        Set<String> blocked = blocklist.current();
        // 1. Refuse a site that is blocked by the name in the request.
        blocklist.check(request.address().url());
        // 2. Make the protocol's own URL.
        U url = urlOf(request, handler.reader());
        // 3. Answer what is no read of a page: a missing slash, a wrong method, a preflight, a login.
        return redirects
                .toSlash(request)
                .or(() -> handler.intercept(request, url))
                .orElseGet(() ->
                        // 4. Choose between proofs and the node's word.
                        request.readBy(
                                trust,
                                way ->
                                        // 5. Find the site, and get its page from memory, Redis or the chain.
                                        locateAndFetch(request, handler, url, way)
                                                // 6. Get a fuller form of the page, if the protocol needs one.
                                                .chain(fetched -> orFuller(request, handler, fetched, way))
                                                // 7. Fit the page to the request: its links, encoding, conditions and
                                                // range.
                                                .chain(fetched -> handler.respond(
                                                                request, fetched.source, fetched.answer)
                                                        // 8. Send it, and keep a hit ready for the next such request.
                                                        .chain(outgoing -> sender.send(
                                                                request,
                                                                way.cached(fetched.source),
                                                                fetched.answer,
                                                                outgoing,
                                                                blocked)))
                                                .replaceWithVoid()
                                                // If there is no such site, its name may have content elsewhere.
                                                .onFailure(Redirects.NO_SITE.and(failure -> !request.http()
                                                        .response()
                                                        .headWritten()))
                                                .recoverWithUni(failure -> redirects.toStoredContent(
                                                        request, way.readers().like(handler.reader()), url, failure))));
    }

    /** Any page may read why a URL is refused. */
    private static <U> U urlOf(SiteRequest request, SiteReader<U, ?> reader) {
        try {
            return reader.urlOf(request.address().url());
        } catch (LintelException refusal) {
            Methods.openToAll(request.http().response());
            throw refusal;
        }
    }

    /** While a name cannot be resolved, only a stored copy that may stand in for an error is given. No verified one is, since a node can withhold the proof of a name that has moved. */
    private <U, S extends Source> Uni<Fetched<S>> locateAndFetch(
            SiteRequest request, SiteHandler<U, S> handler, U url, Trust.Way way) {
        SiteReader<U, S> reader = way.readers().like(handler.reader());
        if (RequestDirectives.wantsReload(request.http().headers())) {
            request.admit();
            reader.forget(url);
        }
        return reader.locate(url, request::admit)
                .onItemOrFailure()
                .<Fetched<S>>transformToUni((source, failure) -> failure == null
                        ? fetch(request, handler, handler.select(request, source), way)
                        : reader.lastKnown(url)
                                .filter(known -> LintelException.isOutage(failure) && !way.isVerified())
                                .map(known -> from(
                                        request,
                                        handler.select(request, known),
                                        stale -> cache.standIn(way.cached(stale), failure)))
                                .orElse(Uni.createFrom().failure(failure)));
    }

    private <U, S extends Source> Uni<Fetched<S>> orFuller(
            SiteRequest request, SiteHandler<U, S> handler, Fetched<S> first, Trust.Way way) {
        return handler.fuller(request, first.source, first.answer)
                .map(source -> fetch(request, handler, source, way)
                        .map(second -> second.answer instanceof Answer.Whole whole
                                        && whole.page().status() == 200
                                ? second
                                : first))
                .orElseGet(() -> Uni.createFrom().item(first));
    }

    private <S extends Source> Uni<Fetched<S>> fetch(
            SiteRequest request, SiteHandler<?, S> handler, S source, Trust.Way way) {
        PageCache.Reader reader = sender.readerFor(request);
        LargeFiles.Get get = RequestDirectives.wantsReload(request.http().headers()) ? cache::reload : cache::get;
        return from(
                request,
                source,
                it -> handler.cachesBodies() && request.asksForBytes()
                        ? largeFiles.get(way.cached(it), reader, get, request::partlyMissed)
                        : get.page(way.cached(it), reader));
    }

    private <S extends Source> Uni<Fetched<S>> from(SiteRequest request, S source, Function<S, Uni<Answer>> get) {
        blocklist.check(source.id());
        OutwardHeaders.identify(request.http().response().headers(), source.id());
        return get.apply(source)
                .invoke(answer -> request.answered(answer.status()))
                .map(answer -> new Fetched<>(source, answer));
    }

    private static SiteHandler<?, ?> handlerOf(SiteReader<?, ?> reader, List<SiteHandler<?, ?>> own, WholePages pages) {
        return own.stream()
                .filter(handler -> handler.reader().equals(reader))
                .findFirst()
                .orElseGet(() -> new PageHandler<>(reader, pages));
    }
}
