package dev.lintel.functions.site;

import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.cache.CacheRules;
import dev.lintel.functions.represent.Representation;
import dev.lintel.functions.represent.Validators;
import dev.lintel.protocols.resource.Content;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.reuse.ReusePolicy;
import dev.lintel.store.cache.Page;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.OptionalLong;

/** Represents what the cache gave, for the protocols whose cached page is the body itself. */
@Singleton
public class WholePages {
    private final long maxDecoded;

    WholePages(CacheRules rules) {
        this.maxDecoded = rules.maxDecoded();
    }

    public Representation of(SiteRequest request, Answer answer) {
        return answer instanceof Answer.Whole whole
                ? ofPage(request, whole)
                : ofStream(request, ((Answer.Streamed) answer).resource());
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
