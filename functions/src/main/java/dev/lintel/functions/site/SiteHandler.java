package dev.lintel.functions.site;

import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.site.SiteReader;
import io.smallrye.mutiny.Uni;
import java.util.Optional;

/**
 * What a protocol adds to HTTP, as WTTP's ranges of chunks or web4's login. {@link RequestStages} calls each method at its
 * stage. A protocol whose pages are simply their bodies needs no such bean, and is served by a {@link PageHandler}.
 */
public interface SiteHandler<U, S extends Source> {
    SiteReader<U, S> reader();

    /** Answers a request that is not the read of a page. Empty for one that is. */
    default Optional<Uni<?>> intercept(SiteRequest request, U url) {
        return Methods.READ.intercept(request.http());
    }

    /** The form of a page that this request gets. */
    default S select(SiteRequest request, S source) {
        return source;
    }

    /** False if a page only describes a body, which the protocol gets by itself. */
    default boolean cachesBodies() {
        return true;
    }

    /** A source that says more than this answer does. Its own answer is served instead, if that is a 200. */
    default Optional<S> fuller(SiteRequest request, S source, Answer answer) {
        return Optional.empty();
    }

    Uni<Outgoing> respond(SiteRequest request, S source, Answer answer);
}
