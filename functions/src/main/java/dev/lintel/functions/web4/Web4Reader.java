package dev.lintel.functions.web4;

import dev.lintel.functions.http.Methods;
import dev.lintel.functions.represent.OutwardHeaders;
import dev.lintel.functions.site.Blocklist;
import dev.lintel.functions.site.SiteReader;
import dev.lintel.functions.site.SiteRequest;
import dev.lintel.functions.site.WholePages;
import dev.lintel.protocols.client.Protocols;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.web4.Web4Protocol;
import dev.lintel.protocols.web4.Web4Url;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Optional;

/** Serves web4 apps. In the path form all apps share an origin, so there is no logging in there, and cookies are ignored. */
@Singleton
class Web4Reader implements SiteReader {
    private static final Methods CONTRACT = new Methods(HttpMethod.GET, HttpMethod.HEAD, HttpMethod.POST);

    private final Web4Protocol web4;
    private final WalletRoutes wallet;
    private final WholePages pages;
    private final Blocklist blocklist;

    Web4Reader(Protocols protocols, WalletRoutes wallet, WholePages pages, Blocklist blocklist) {
        this.blocklist = blocklist;
        this.web4 = protocols.web4();
        this.wallet = wallet;
        this.pages = pages;
    }

    @Override
    public String scheme() {
        return "web4";
    }

    @Override
    public Uni<?> serve(SiteRequest request) {
        HttpServerRequest http = request.http();
        Web4Url url = web4.parse(request.url());
        url.method()
                .ifPresent(method -> blocklist.check(
                        method.contract().text(), url.account().network().word()));
        if (!(url.method().isPresent() ? CONTRACT : Methods.READ).admit(http)) {
            return Uni.createFrom().voidItem();
        }
        Session session = new Session(request);
        Optional<WalletRoutes.Page> page = wallet.pageAt(url.target().path());
        if (page.isEmpty() && !http.method().equals(HttpMethod.POST)) {
            Optional<AccountId> viewer = session.account()
                    .filter(account -> !request.sharesOrigin() && url.method().isEmpty());
            return request.fetch(Uni.createFrom().item(web4.locate(url, viewer)), Optional::empty)
                    .chain(fetched -> pages.of(request, fetched.answer()).chain(found -> {
                        viewer.ifPresent(account -> OutwardHeaders.makePrivate(found.headers()));
                        return request.send(found.answer(http), fetched, false);
                    }));
        }
        if (request.sharesOrigin()) {
            throw Problem.FORBIDDEN.because(
                    "Logging in and sending need the app's own host, since all that is served by path shares one origin.");
        }
        page.ifPresent(it -> it.answer(http, session, url));
        return page.isPresent() ? Uni.createFrom().voidItem() : wallet.post(http, session, url);
    }
}
