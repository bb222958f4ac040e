package dev.lintel.functions.site;

import dev.lintel.functions.cache.Answer;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.HttpDates;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.reuse.ReusePolicy;
import dev.lintel.store.cache.Page;
import io.smallrye.mutiny.Multi;
import io.vertx.core.MultiMap;
import java.util.Optional;

/** Fits an answer to the request that it is for: encoding, conditions and range. */
final class Representations {
    private final MultiMap request;
    private final boolean sharesOrigin;
    private final long maxDecoded;

    Representations(MultiMap request, boolean sharesOrigin, long maxDecoded) {
        this.request = request;
        this.sharesOrigin = sharesOrigin;
        this.maxDecoded = maxDecoded;
    }

    Outgoing of(Answer answer) {
        Outgoing outgoing =
                answer instanceof Answer.Whole whole ? ofPage(whole) : ofStream(((Answer.Streamed) answer).resource());
        outgoing.headers().set("Cache-Status", answer.status().header());
        return outgoing;
    }

    /** Its length and digest are unknown, so it has no validator and takes no range. */
    private Outgoing ofStream(Resource resource) {
        MultiMap headers = OutwardHeaders.of(
                resource.site(),
                resource.blockNumber(),
                resource.headers(),
                resource.first().reuse(),
                sharesOrigin);
        return new Outgoing(
                resource.status(), headers, decoded(toRemove(resource.headers()), resource.body(), headers));
    }

    private Outgoing ofPage(Answer.Whole answer) {
        Page page = answer.page();
        MultiMap headers =
                OutwardHeaders.of(page.site(), page.blockNumber(), page.headers(), answer.reuse(), sharesOrigin);
        if (answer.reuse().kind() == Reuse.Kind.FOR_LIFETIME) {
            headers.set(
                    "Age",
                    Long.toString(Math.max(
                            0,
                            answer.age().plus(ReusePolicy.ageOf(page.headers())).toSeconds())));
        }
        Optional<ContentCoding> coding = toRemove(page.headers());
        Multi<Bytes> body = decoded(coding, Multi.createFrom().item(page.body()), headers);
        long size = coding.isPresent() ? page.decodedSize() : page.body().size();
        if (page.status() != 200) {
            return new Outgoing(
                    page.status(),
                    page.status() == 204 || page.status() == 304 ? headers : withLength(headers, size),
                    body);
        }
        Validators validators = new Validators(
                '"' + page.digest() + (coding.isPresent() ? "-decoded\"" : "\""),
                page.headers().first("Last-Modified").flatMap(HttpDates::parse));
        headers.set("ETag", validators.etag()).set("Accept-Ranges", "bytes");
        return switch (validators.check(request)) {
            case FAILED ->
                throw Problem.PRECONDITION_FAILED.because(
                        "The page is not the one that the request's condition names.");
            case NOT_MODIFIED ->
                Outgoing.bodiless(304, headers.remove("Content-Type").remove("Content-Encoding"));
            case PROCEED -> ranged(validators, headers, body, size);
        };
    }

    private Outgoing ranged(Validators validators, MultiMap headers, Multi<Bytes> body, long size) {
        Optional<ByteRange> asked = Optional.ofNullable(request.get("Range"))
                .filter(header -> validators.allowsRange(request.get("If-Range")))
                .flatMap(header -> ByteRange.parse(header, size));
        if (asked.isEmpty()) {
            return new Outgoing(200, withLength(headers, size), body);
        }
        ByteRange range = asked.get();
        if (!range.isSatisfiable()) {
            headers.remove("Content-Type").remove("Content-Encoding").set("Cache-Control", "no-store");
            return Outgoing.bodiless(416, withLength(headers, 0).set("Content-Range", "bytes */" + size));
        }
        headers.set("Content-Range", "bytes " + range.first() + "-" + range.last() + "/" + size);
        return new Outgoing(206, withLength(headers, range.length()), range.of(body));
    }

    /** The encoding that must be removed because the client does not accept it (ERC-7618). */
    private Optional<ContentCoding> toRemove(Headers sent) {
        return ContentCoding.of(sent)
                .filter(coding -> !coding.isAcceptedBy(String.join(",", request.getAll("Accept-Encoding"))));
    }

    private Multi<Bytes> decoded(Optional<ContentCoding> coding, Multi<Bytes> body, MultiMap headers) {
        coding.ifPresent(removed -> headers.remove("Content-Encoding"));
        return coding.map(it -> it.decode(body, maxDecoded)).orElse(body);
    }

    private static MultiMap withLength(MultiMap headers, long length) {
        return headers.set("Content-Length", Long.toString(length));
    }
}
