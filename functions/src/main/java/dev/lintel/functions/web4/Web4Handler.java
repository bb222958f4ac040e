package dev.lintel.functions.web4;

import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.functions.represent.OutwardHeaders;
import dev.lintel.functions.site.Blocklist;
import dev.lintel.functions.site.SiteHandler;
import dev.lintel.functions.site.SiteRequest;
import dev.lintel.functions.site.WholePages;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.web4.Web4Protocol;
import dev.lintel.protocols.web4.Web4Source;
import dev.lintel.protocols.web4.Web4Url;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Optional;

/** Serves web4 apps. In the path form all apps share an origin, so there is no logging in there, and cookies are ignored. */
@Singleton
class Web4Handler implements SiteHandler<Web4Url, Web4Source> {
    private static final Methods CONTRACT = new Methods(HttpMethod.GET, HttpMethod.HEAD, HttpMethod.POST);

    private final Web4Protocol web4;
    private final WalletRoutes wallet;
    private final WholePages pages;
    private final Blocklist blocklist;

    Web4Handler(SiteReaders readers, WalletRoutes wallet, WholePages pages, Blocklist blocklist) {
        this.blocklist = blocklist;
        this.web4 = readers.of(Web4Protocol.class);
        this.wallet = wallet;
        this.pages = pages;
    }

    @Override
    public Web4Protocol reader() {
        return web4;
    }

    @Override
    public Optional<Uni<?>> intercept(SiteRequest request, Web4Url url) {
        url.method()
                .ifPresent(method -> blocklist.check(
                        method.contract().text(), url.account().network().word()));
        return (url.method().isPresent() ? CONTRACT : Methods.READ)
                .intercept(request.http())
                .or(() -> ofWallet(request, url));
    }

    @Override
    public Web4Source select(SiteRequest request, Web4Source source) {
        return request.sharesOrigin() || source.url().method().isPresent()
                ? source
                : web4.locate(source.url(), new Session(request).account());
    }

    @Override
    public Uni<Outgoing> respond(SiteRequest request, Web4Source source, Answer answer) {
        return pages.of(request, source.id(), answer).map(page -> {
            source.viewer().ifPresent(account -> OutwardHeaders.makePrivate(page.headers()));
            return page.answer(request.http());
        });
    }

    private Optional<Uni<?>> ofWallet(SiteRequest request, Web4Url url) {
        HttpServerRequest http = request.http();
        Optional<WalletRoutes.Page> page = wallet.pageAt(url.target().path());
        if (page.isEmpty() && !http.method().equals(HttpMethod.POST)) {
            return Optional.empty();
        }
        if (request.sharesOrigin()) {
            throw Problem.FORBIDDEN.because(
                    "Logging in and sending need the app's own host, since all that is served by path shares one origin.");
        }
        Session session = new Session(request);
        page.ifPresent(it -> it.answer(http, session, url));
        return Optional.of(page.isPresent() ? Uni.createFrom().voidItem() : wallet.post(http, session, url));
    }
}
