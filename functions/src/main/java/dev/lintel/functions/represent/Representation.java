package dev.lintel.functions.represent;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Content;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Range;
import io.smallrye.mutiny.Multi;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;

/**
 * One form of a resource, before a request's conditions and range are applied to it.
 *
 * @param headers as they will go out
 * @param validators empty for a body whose digest is not known yet
 */
public record Representation(int status, MultiMap headers, Content content, Optional<Validators> validators) {
    /** The encoding that must be removed because the client does not accept it (ERC-7618). */
    public static Optional<ContentCoding> unacceptedCoding(Headers sent, HttpServerRequest request) {
        return ContentCoding.of(sent)
                .filter(coding ->
                        !coding.isAcceptedBy(String.join(",", request.headers().getAll("Accept-Encoding"))));
    }

    /** The same resource with its encoding removed. Those are other bytes, so they have another ETag. */
    public Representation decoded(ContentCoding coding, OptionalLong decodedSize, long limit) {
        List.copyOf(headers.names()).stream()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .filter(name -> Original.isDigest(name) && !name.equals("unencoded-digest"))
                .forEach(headers::remove);
        return new Representation(
                status,
                headers.remove("Content-Encoding"),
                Content.of(coding.decode(content.all(), limit), decodedSize),
                validators.map(Validators::ofDecoded));
    }

    public Representation with(Content other) {
        return new Representation(status, headers, other, validators);
    }

    public Outgoing answer(HttpServerRequest request) {
        return unlessConditionsDecide(request)
                .orElseGet(() -> content.size().stream()
                        .boxed()
                        .flatMap(size -> rangeAsked(request, "bytes", size)
                                .map(range -> part(range, "bytes", size, range.length(), () -> content.range(range)))
                                .stream())
                        .findFirst()
                        .orElseGet(this::whole));
    }

    /** A 304, if the request's conditions call for one. Throws if they fail. */
    public Optional<Outgoing> unlessConditionsDecide(HttpServerRequest request) {
        if (status != 200) {
            return Optional.empty();
        }
        validators.ifPresent(it -> headers.set("ETag", it.etag()));
        return switch (validators.orElse(Validators.NONE).check(request.headers())) {
            case FAILED ->
                throw Problem.PRECONDITION_FAILED.because(
                        "The page is not the one that the request's condition names.");
            case NOT_MODIFIED ->
                Optional.of(
                        Outgoing.bodiless(304, headers.remove("Content-Type").remove("Content-Encoding")));
            case PROCEED -> Optional.empty();
        };
    }

    /** The range to send, out of so many units. Only a GET of a 200 has one (RFC 9110, 14.2). */
    public Optional<Range> rangeAsked(HttpServerRequest request, String unit, long total) {
        return Optional.ofNullable(request.getHeader("Range"))
                .filter(header -> status == 200 && request.method().equals(HttpMethod.GET))
                .filter(header -> validators
                        .filter(it -> it.allowsRange(request.getHeader("If-Range")))
                        .isPresent())
                .flatMap(header -> Range.parse(unit, header, total));
    }

    /** A 206 with {@code length} bytes of body, or a 416. */
    public Outgoing part(Range range, String unit, long total, long length, Supplier<Multi<Bytes>> body) {
        if (!range.isSatisfiable()) {
            headers.remove("Content-Type").remove("Content-Encoding").set("Cache-Control", "no-store");
            return Outgoing.bodiless(
                    416, headers.set("Content-Length", "0").set("Content-Range", unit + " */" + total));
        }
        headers.set("Content-Range", unit + " " + range.first() + "-" + range.last() + "/" + total);
        return new Outgoing(
                206,
                headers.set("Content-Length", Long.toString(length)),
                Content.of(body.get(), OptionalLong.of(length)));
    }

    private Outgoing whole() {
        if (status != 204 && status != 304) {
            content.size().ifPresent(size -> headers.set("Content-Length", Long.toString(size)));
        }
        if (status == 200 && content.size().isPresent()) {
            headers.set("Accept-Ranges", "bytes");
        }
        return new Outgoing(status, headers, content);
    }
}
