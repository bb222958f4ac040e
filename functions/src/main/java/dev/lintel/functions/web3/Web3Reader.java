package dev.lintel.functions.web3;

import dev.lintel.functions.http.Methods;
import dev.lintel.functions.site.SiteReader;
import dev.lintel.functions.site.SiteRequest;
import dev.lintel.functions.site.WholePages;
import dev.lintel.protocols.client.Protocols;
import dev.lintel.protocols.web3url.Web3Protocol;
import dev.lintel.protocols.web3url.Web3Url;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;

/** Serves web3:// sites. */
@Singleton
class Web3Reader implements SiteReader {
    private final Web3Protocol web3;
    private final WholePages pages;

    Web3Reader(Protocols protocols, WholePages pages) {
        this.web3 = protocols.web3();
        this.pages = pages;
    }

    @Override
    public String scheme() {
        return "web3";
    }

    @Override
    public Uni<?> serve(SiteRequest request) {
        if (!Methods.READ.admit(request.http())) {
            return Uni.createFrom().voidItem();
        }
        Web3Url url = web3.parse(request.url());
        return request.fetch(web3.locate(url, request::admit), () -> web3.lastKnown(url))
                .chain(fetched -> pages.of(request, fetched.answer())
                        .chain(page -> request.send(
                                page.answer(request.http()),
                                fetched,
                                fetched.source().name().isPresent())));
    }
}
