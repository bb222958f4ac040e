package dev.lintel.functions.tls;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.Proxies;
import dev.lintel.functions.http.RateLimit;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.site.Blocklist;
import dev.lintel.functions.site.Hosts;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.protocols.site.SiteReader;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.service.http.Query;
import dev.lintel.settings.Settings;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;

/** {@code GET /v1/tls/ask}: whether a host is worth a certificate. A proxy asks for any name that a stranger puts in a handshake, so each answer is kept, and one that is not at hand has a rate limit of its own, far below that on reads. */
@Singleton
class AskRoute implements ApiFeature {
    private static final int RATE = 2;
    private static final int BURST = 40;
    private static final Duration KEEP_YES = Duration.ofMinutes(10);

    /** Short, since an author tries a site's host just after making the site. */
    private static final Duration KEEP_NO = Duration.ofSeconds(10);

    /** A contract that refuses its root, or answers oddly there, may have other pages. */
    private static final Predicate<Throwable> OF_A_SITE = LintelException.of(Problem.REVERTED)
            .or(LintelException.of(Problem.BAD_RETURN))
            .or(LintelException.of(Problem.OVER_LIMIT));

    private final String domain;
    private final Hosts hosts;
    private final SiteReaders readers;
    private final Chains chains;
    private final Blocklist blocklist;
    private final RateLimit limit;
    private final AsyncCache<UrlParts, Finding> findings = Caffeine.newBuilder()
            .maximumSize(50_000)
            .expireAfter(
                    Expiry.<UrlParts, Finding>writing((url, found) -> found.refusal.isEmpty() ? KEEP_YES : KEEP_NO))
            .buildAsync();

    /** {@code site} is empty for a name whose content is elsewhere. */
    private record Finding(Optional<SiteId> site, Optional<String> refusal) {}

    private record Approval(String domain) {}

    AskRoute(Settings settings, Hosts hosts, SiteReaders readers, Chains chains, Blocklist blocklist, Proxies proxies) {
        this.domain = settings.domain().toLowerCase(Locale.ROOT);
        this.hosts = hosts;
        this.readers = readers;
        this.chains = chains;
        this.blocklist = blocklist;
        this.limit = new RateLimit(proxies, RATE, BURST, "questions about new hosts");
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/v1/tls/ask", this::handle);
    }

    private Uni<?> handle(HttpServerRequest request) {
        String host = new Query(request, "domain")
                .text("domain")
                .orElseThrow(() -> Query.missing("domain"))
                .toLowerCase(Locale.ROOT);
        if (host.length() > 253 || !host.matches("[a-z0-9-]{1,63}(\\.[a-z0-9-]{1,63})*")) {
            throw Problem.BAD_REQUEST.because(Text.quote(host) + " is not a host name.");
        }
        Runnable admit = () -> limit.admit(request);
        Uni<?> check = host.equals(domain)
                ? Uni.createFrom().voidItem()
                : hosts.find(host, "/", admit)
                        .chain(address -> requireSite(
                                address.orElseThrow(() -> Problem.NOT_FOUND.because(
                                                Text.quote(host) + " is not a host of this gateway."))
                                        .url(),
                                admit));
        return check.invoke(() -> Replies.json(request, new Approval(host)));
    }

    private Uni<?> requireSite(UrlParts url, Runnable admit) {
        blocklist.check(url);
        return SharedAnswers.get(findings, url, () -> find(readers.of(url.scheme()), url, admit))
                .invoke(found -> {
                    found.refusal.ifPresent(why -> {
                        throw Problem.NOT_FOUND.because(why);
                    });
                    found.site.ifPresent(blocklist::check);
                });
    }

    /** Reads the start of the site's root, and no more. A node's failure is no answer, and is not kept. */
    private <U, S extends Source> Uni<Finding> find(SiteReader<U, S> reader, UrlParts parts, Runnable admit) {
        U url = reader.urlOf(parts);
        admit.run();
        return reader.locate(url, () -> {})
                .chain(source -> source.read(Snapshot.latest(chains))
                        .onFailure(OF_A_SITE)
                        .recoverWithNull()
                        .replaceWith(new Finding(Optional.of(source.id()), Optional.empty())))
                .onFailure(AskRoute::isRefusal)
                .recoverWithUni(refusal -> reader.storedElsewhere(url, () -> {})
                        .onFailure(AskRoute::isRefusal)
                        .recoverWithItem(Optional.empty())
                        .map(elsewhere -> new Finding(
                                Optional.empty(),
                                Optional.of(((LintelException) refusal).detail())
                                        .filter(why -> elsewhere.isEmpty()))));
    }

    private static boolean isRefusal(Throwable failure) {
        return failure instanceof LintelException && !LintelException.isOutage(failure);
    }
}
