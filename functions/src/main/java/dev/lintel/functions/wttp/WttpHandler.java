package dev.lintel.functions.wttp;

import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.cache.BodyLimits;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.represent.Compression;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.functions.represent.OutwardHeaders;
import dev.lintel.functions.represent.Representation;
import dev.lintel.functions.represent.Validators;
import dev.lintel.functions.site.ResponseHeaders;
import dev.lintel.functions.site.SiteHandler;
import dev.lintel.functions.site.SiteRequest;
import dev.lintel.functions.site.WholePages;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.resource.Content;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Header;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Range;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.wttp.WttpFile;
import dev.lintel.protocols.wttp.WttpMethod;
import dev.lintel.protocols.wttp.WttpProtocol;
import dev.lintel.protocols.wttp.WttpSource;
import dev.lintel.protocols.wttp.WttpUrl;
import dev.lintel.schemas.Json;
import dev.lintel.store.cache.Page;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/** Serves WTTP sites. The manifest comes from the page cache, and the bytes from the cache of data points. */
@Singleton
class WttpHandler implements SiteHandler<WttpUrl, WttpSource> {
    private static final String ALLOW_ORIGIN = "Access-Control-Allow-Origin";
    private static final HttpMethod LOCATE = HttpMethod.valueOf("LOCATE");
    private static final Methods METHODS = new Methods(HttpMethod.GET, HttpMethod.HEAD, LOCATE);

    private final WttpProtocol wttp;
    private final WttpFiles files;
    private final WholePages pages;
    private final ResponseHeaders outward;
    private final long maxDecoded;

    WttpHandler(SiteReaders readers, WttpFiles files, WholePages pages, ResponseHeaders outward, BodyLimits limits) {
        this.outward = outward;
        this.pages = pages;
        this.wttp = readers.of(WttpProtocol.class);
        this.files = files;
        this.maxDecoded = limits.maxDecoded();
    }

    @Override
    public WttpProtocol reader() {
        return wttp;
    }

    @Override
    public boolean cachesBodies() {
        return false;
    }

    /** A browser's preflight is the gateway's to answer: the site's policy shows on the response that follows it. */
    @Override
    public Optional<Uni<?>> intercept(SiteRequest request, WttpUrl url) {
        HttpServerRequest http = request.http();
        boolean sitesOptions =
                http.method().equals(HttpMethod.OPTIONS) && !http.headers().contains("Access-Control-Request-Method");
        return sitesOptions ? Optional.empty() : METHODS.intercept(http);
    }

    @Override
    public WttpSource select(SiteRequest request, WttpSource source) {
        HttpMethod method = request.http().method();
        return source.by(
                method.equals(HttpMethod.OPTIONS)
                        ? WttpMethod.OPTIONS
                        : method.equals(HttpMethod.HEAD) ? WttpMethod.HEAD : WttpMethod.GET);
    }

    /** A HEAD has no data points, and the length of a rewritten or compressed page can only be known from those. */
    @Override
    public Optional<WttpSource> fuller(SiteRequest request, WttpSource source, Answer answer) {
        return request.http().method().equals(HttpMethod.HEAD)
                        && request.mayTransform(WttpFiles.whole(answer).page().headers())
                ? Optional.of(source.by(WttpMethod.GET))
                : Optional.empty();
    }

    @Override
    public Uni<Outgoing> respond(SiteRequest request, WttpSource source, Answer given) {
        Answer.Whole answer = WttpFiles.whole(given);
        HttpServerRequest http = request.http();
        Page page = answer.page();
        page.headers().first("Allow").ifPresent(allow -> http.response().putHeader("Allow", allow));
        OutwardHeaders.nameBlock(http.response().headers(), page.blockNumber());
        WttpFile file = files.open(source, answer, request::partlyMissed);
        Headers sent = forRequest(file.withEncoding(page.headers()), http);
        MultiMap headers = outward.of(request, source.id(), page.blockNumber(), sent, answer.reuse());
        if (http.method().equals(LOCATE)) {
            headers.remove("Content-Encoding")
                    .remove("Location")
                    .set("Content-Type", "application/json")
                    .set("Cache-Control", "no-cache");
            return Layouts.describe(page, file, Optional.ofNullable(http.getHeader("Range")))
                    .map(json -> new Representation(200, headers, Content.of(Json.bytes(json)), Optional.empty())
                            .answer(http));
        }
        Compression.noteForms(headers, sent, file.size());
        Representation stored = new Representation(
                page.status(), headers, file, sent.first("ETag").map(etag -> Validators.of(etag, sent)));
        boolean byChunks = stored.rangeAsked(http, "chunks", file.chunkCount()).isPresent();
        // Its forms are kept by digest, and a page whose body is this manifest has other forms than the file.
        Page described = new Page(page.blockNumber(), page.status(), sent, page.body(), 0, "file-" + page.digest());
        return (byChunks || file.chunkCount() == 0
                        ? Uni.createFrom().item(Optional.<Representation>empty())
                        : pages.transformed(request, source.id(), answer, described, file))
                .chain(made -> made.map(it -> Uni.createFrom().item(it.answer(http)))
                        .orElseGet(() -> asStored(http, source.site(), described, file, stored)));
    }

    private Uni<Outgoing> asStored(HttpServerRequest http, Site site, Page page, WttpFile file, Representation stored) {
        Optional<ContentCoding> coding = Representation.unacceptedCoding(page.headers(), http)
                .filter(it -> page.status() == 200 || page.status() == 404);
        if (coding.isPresent()) {
            return files.decodedSize(site, page, file, coding.get())
                    .map(size -> stored.decoded(coding.get(), size, maxDecoded).answer(http));
        }
        return stored.rangeAsked(http, "chunks", file.chunkCount())
                .map(chunks -> stored.unlessConditionsDecide(http)
                        .map(decided -> Uni.createFrom().item(decided))
                        .orElseGet(() -> ofChunks(stored, file, chunks)))
                .orElseGet(() -> Uni.createFrom().item(stored.answer(http)));
    }

    private static Uni<Outgoing> ofChunks(Representation stored, WttpFile file, Range chunks) {
        return file.layout()
                .map(layout -> Layouts.within(chunks, layout))
                .map(pieces -> stored.part(
                        chunks, "chunks", file.chunkCount(), WttpFile.sizeOf(pieces), () -> file.read(pieces)));
    }

    /** A site lists its origins, and a response can name one. It ignores queries, so a redirect within it keeps them. */
    private static Headers forRequest(Headers sent, HttpServerRequest http) {
        http.response().headers().remove(ALLOW_ORIGIN);
        List<String> origins = sent.fields().stream()
                .filter(header -> header.is(ALLOW_ORIGIN))
                .map(Header::value)
                .toList();
        Headers headers = sent.without(ALLOW_ORIGIN);
        String origin = origins.size() == 1 ? origins.get(0) : origins.contains("*") ? "*" : http.getHeader("Origin");
        if (origins.size() > 1) {
            headers = headers.with("Vary", "Origin");
        }
        if (origin != null && origins.contains(origin)) {
            headers = headers.with(ALLOW_ORIGIN, origin);
        }
        Optional<String> location =
                sent.first("Location").filter(it -> http.query() != null && it.matches("\\.{0,2}/[^/?#][^?#]*"));
        return location.isPresent()
                ? headers.without("Location").with("Location", location.get() + "?" + http.query())
                : headers;
    }
}
