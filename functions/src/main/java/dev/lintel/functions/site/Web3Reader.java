package dev.lintel.functions.site;

import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.cache.CacheRules;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.represent.Representation;
import dev.lintel.functions.represent.Validators;
import dev.lintel.protocols.client.Protocols;
import dev.lintel.protocols.resource.Content;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.reuse.ReusePolicy;
import dev.lintel.protocols.web3url.Web3Protocol;
import dev.lintel.protocols.web3url.Web3Url;
import dev.lintel.store.cache.Page;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.OptionalLong;

/** Serves web3:// sites. */
@Singleton
class Web3Reader implements SiteReader {
    private final Web3Protocol web3;
    private final long maxDecoded;

    Web3Reader(Protocols protocols, CacheRules rules) {
        this.web3 = protocols.web3();
        this.maxDecoded = rules.maxDecoded();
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
                .chain(fetched -> {
                    Representation representation = fetched.answer() instanceof Answer.Whole whole
                            ? ofPage(request, whole)
                            : ofStream(request, ((Answer.Streamed) fetched.answer()).resource());
                    return request.send(
                            representation.answer(request.http()),
                            fetched,
                            fetched.source().name().isPresent());
                });
    }

    private Representation ofPage(SiteRequest request, Answer.Whole answer) {
        Page page = answer.page();
        MultiMap headers = request.headers(page.site(), page.blockNumber(), page.headers(), answer.reuse());
        if (answer.reuse().kind() == Reuse.Kind.FOR_LIFETIME) {
            headers.set(
                    "Age",
                    Long.toString(Math.max(
                            0,
                            answer.age().plus(ReusePolicy.ageOf(page.headers())).toSeconds())));
        }
        Representation stored = new Representation(
                page.status(),
                headers,
                Content.of(page.body()),
                Optional.of(Validators.of('"' + page.digest() + '"', page.headers())));
        return accepted(request, stored, page.headers(), OptionalLong.of(page.decodedSize()));
    }

    private Representation ofStream(SiteRequest request, Resource resource) {
        MultiMap headers = request.headers(
                resource.site(),
                resource.blockNumber(),
                resource.headers(),
                resource.first().reuse());
        Representation stored = new Representation(
                resource.status(), headers, Content.of(resource.body(), OptionalLong.empty()), Optional.empty());
        return accepted(request, stored, resource.headers(), OptionalLong.empty());
    }

    private Representation accepted(
            SiteRequest request, Representation stored, Headers sent, OptionalLong decodedSize) {
        return Representation.unacceptedCoding(sent, request.http())
                .map(coding -> stored.decoded(coding.requireErc7618(), decodedSize, maxDecoded))
                .orElse(stored);
    }
}
