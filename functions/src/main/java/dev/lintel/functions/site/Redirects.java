package dev.lintel.functions.site;

import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.site.SiteReader;
import dev.lintel.settings.NetworkSettings;
import dev.lintel.settings.Settings;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.function.Predicate;

/** The redirects that the gateway makes in a site's place. */
@Singleton
class Redirects {
    static final Predicate<Throwable> NO_SITE =
            LintelException.of(Problem.UNKNOWN_NAME).or(LintelException.of(Problem.NO_CONTRACT));

    private final StorageGateways gateways;

    Redirects(Settings settings) {
        gateways = NetworkSettings.gateways(settings, StorageGateways.PUBLIC);
    }

    /** In the path form, a page's relative links lead out of its site unless the site's name ends in a slash. */
    Optional<Uni<?>> toSlash(SiteRequest request) {
        HttpServerRequest http = request.http();
        return request.address()
                .prefix()
                .filter(prefix -> prefix.equals(http.path()) && request.isRead())
                .map(prefix -> send(
                        http,
                        301,
                        Percent.encodeForUri(prefix) + "/"
                                + request.address().url().path().raw()));
    }

    /** Most names have their owner's wallet for an address, or none, and their site on IPFS. Gives the failure if this one has not. */
    <U> Uni<Void> toStoredContent(SiteRequest request, SiteReader<U, ?> reader, U url, Throwable noSite) {
        return reader.storedElsewhere(url, request::admit)
                .onFailure(NO_SITE)
                .recoverWithItem(Optional.empty())
                .chain(found -> found.map(stored -> send(
                                request.http(), 302, gateways.urlsOf(stored).get(0)))
                        .orElse(Uni.createFrom().failure(noSite)));
    }

    private static Uni<Void> send(HttpServerRequest http, int status, String location) {
        Methods.openToAll(http.response()).putHeader("Cache-Status", CacheStatus.OF_AN_ERROR);
        Replies.redirect(http, status, location);
        return Uni.createFrom().voidItem();
    }
}
