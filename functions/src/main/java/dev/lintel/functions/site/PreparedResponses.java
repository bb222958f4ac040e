package dev.lintel.functions.site;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.http.AccessLog;
import dev.lintel.functions.links.FetchDestination;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.functions.represent.OutwardHeaders;
import dev.lintel.functions.represent.Validators;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.service.internals.VertxInternals;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import io.netty.buffer.ByteBuf;
import io.netty.util.AsciiString;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.SocketAddress;
import jakarta.inject.Singleton;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Answers a repeat of a request without parsing it or building its headers again. Only that work is remembered.
 * Whether the page is still good is asked of the cache each time.
 */
@Singleton
final class PreparedResponses {
    private static final int MOST_BYTES = 8 << 20;

    /** Bounds how long a name's address, or an {@code Age}, is carried past what the long way would give. */
    private static final long PERISHABLE_MILLIS = 1000;

    private static final CharSequence COOKIE = AsciiString.cached("cookie");
    private static final CharSequence FORWARDED_HOST = AsciiString.cached("x-forwarded-host");
    private static final CharSequence HOST = AsciiString.cached("host");
    private static final CharSequence ACCEPT_ENCODING = AsciiString.cached("accept-encoding");
    private static final CharSequence IF_NONE_MATCH = AsciiString.cached("if-none-match");
    private static final CharSequence[] OTHER_CONDITIONS = Validators.REQUEST_HEADERS.stream()
            .filter(name -> !name.equals("If-None-Match"))
            .map(AsciiString::cached)
            .toArray(CharSequence[]::new);

    /** All of a request that its response depends on. */
    private record RequestKey(
            String host,
            @Nullable String forwardedHost,
            String uri,
            FetchDestination destination,
            @Nullable String acceptEncoding,
            @Nullable String ifNoneMatch) {}

    /** It holds its page and its body weakly, so that only the memory tier decides which bodies stay in memory. */
    private record Prepared(
            PageKey key,
            WeakReference<Page> page,
            WeakReference<Bytes> body,
            int status,
            List<AsciiString> namesAndValues,
            OptionalLong perishableSince,
            boolean variesByCookie,
            Set<String> blocked) {
        boolean hasPerished(InstantSource clock) {
            return perishableSince.isPresent()
                    && Math.abs(clock.millis() - perishableSince.getAsLong()) >= PERISHABLE_MILLIS;
        }
    }

    private final PageCache cache;
    private final Blocklist blocklist;
    private final InstantSource clock;
    private final AccessLog log;
    private final EncodedResponses encoded = new EncodedResponses();
    private final Cache<RequestKey, Prepared> known = Caffeine.newBuilder()
            .maximumWeight(MOST_BYTES)
            .weigher(PreparedResponses::weigh)
            .removalListener((asked, prepared, cause) -> encoded.drop(requireNonNull(prepared)))
            .executor(Runnable::run)
            .build();

    PreparedResponses(PageCache cache, Blocklist blocklist, InstantSource clock, AccessLog log) {
        this.log = log;
        this.clock = clock;
        this.blocklist = blocklist;
        this.cache = cache;
    }

    /** A whole response in HTTP/1.1 to a GET, which the caller releases. Null if the request must take the long way. */
    @Nullable
    ByteBuf encodedAnswer(@Nullable SocketAddress peer, String target, MultiMap headers) {
        Prepared prepared = goodFor(keyOf(target, headers), headers);
        Bytes body = prepared == null ? null : prepared.body.get();
        if (prepared == null || body == null) {
            return null;
        }
        ByteBuf response = encoded.get(prepared, prepared.status, prepared.namesAndValues, body);
        if (response != null && log.isOn()) {
            log.hit(
                    peer == null ? "" : peer.host(),
                    target,
                    headers,
                    new AccessLog.Sent(
                            prepared.status,
                            body.size(),
                            CacheStatus.HIT.header().toString()));
        }
        return response;
    }

    /** Says whether it answered. Vert.x copies what it sends, so this is only for a small body. */
    boolean answer(HttpServerRequest request) {
        Prepared prepared = goodFor(keyOf(request), request.headers());
        Bytes body = prepared == null ? null : prepared.body.get();
        if (prepared == null || body == null || body.size() > Outgoing.SLICE) {
            return false;
        }
        HttpServerResponse response = request.response().setStatusCode(prepared.status);
        MultiMap headers = response.headers();
        for (int i = 0; i < prepared.namesAndValues.size(); i += 2) {
            headers.add(prepared.namesAndValues.get(i), prepared.namesAndValues.get(i + 1));
        }
        response.end(VertxInternals.wrap(body));
        return true;
    }

    void drain(Duration patience) throws InterruptedException {
        encoded.drain(patience);
    }

    /** Remembers a hit that has just been sent. {@code mayMove} says that the same request may come to get another page, as when a name moves. */
    void remember(HttpServerRequest request, PageKey key, Page page, Bytes body, boolean mayMove, Set<String> blocked) {
        RequestKey asked = keyOf(request);
        HttpServerResponse sent = request.response();
        boolean byCookie = OutwardHeaders.variesBy(sent.headers(), "Cookie");
        // A cookie can hold a user's key, so none is kept, and a response that depends on one is not remembered.
        if (asked != null
                && body.size() <= EncodedResponses.LARGEST_BODY
                && !sent.isChunked()
                && goodFor(asked, request.headers()) == null
                && !OutwardHeaders.variesBy(sent.headers(), "Origin")
                && !(byCookie && request.headers().contains(COOKIE))) {
            boolean perishable = mayMove || sent.headers().contains("Age");
            List<AsciiString> headers = sent.headers().entries().stream()
                    .filter(header -> !header.getKey().equalsIgnoreCase("Connection"))
                    .flatMap(header -> Stream.of(header.getKey(), header.getValue()))
                    .map(AsciiString::new)
                    .toList();
            known.put(
                    asked,
                    new Prepared(
                            key,
                            new WeakReference<>(page),
                            new WeakReference<>(body),
                            sent.getStatusCode(),
                            headers,
                            perishable ? OptionalLong.of(clock.millis()) : OptionalLong.empty(),
                            byCookie,
                            blocked));
        }
    }

    @SuppressWarnings("ReferenceEquality") // A new blocklist is a new object.
    private @Nullable Prepared goodFor(@Nullable RequestKey asked, MultiMap headers) {
        Prepared prepared = asked == null ? null : known.getIfPresent(asked);
        if (prepared == null
                || prepared.blocked != blocklist.current()
                || prepared.hasPerished(clock)
                || (prepared.variesByCookie && headers.contains(COOKIE))) {
            return null;
        }
        Page page = cache.freshInMemory(prepared.key);
        return page != null && prepared.page.refersTo(page) && !prepared.body.refersTo(null) ? prepared : null;
    }

    private static @Nullable RequestKey keyOf(HttpServerRequest request) {
        return request.version() == HttpVersion.HTTP_1_1 && request.method().equals(HttpMethod.GET)
                ? keyOf(request.uri(), request.headers())
                : null;
    }

    /** Null for a request that takes the long way every time. */
    private static @Nullable RequestKey keyOf(String target, MultiMap headers) {
        for (CharSequence condition : OTHER_CONDITIONS) {
            if (headers.contains(condition)) {
                return null;
            }
        }
        String host = headers.get(HOST);
        return host == null || RequestDirectives.wantsExactBytes(headers) || RequestDirectives.wantsReload(headers)
                ? null
                : new RequestKey(
                        host,
                        all(headers, FORWARDED_HOST),
                        target,
                        FetchDestination.of(headers),
                        all(headers, ACCEPT_ENCODING),
                        all(headers, IF_NONE_MATCH));
    }

    private static @Nullable String all(MultiMap headers, CharSequence name) {
        return headers.contains(name) ? String.join(",", headers.getAll(name)) : null;
    }

    private static int weigh(RequestKey asked, Prepared prepared) {
        return 256
                + Stream.of(asked.host, asked.forwardedHost, asked.uri, asked.acceptEncoding, asked.ifNoneMatch)
                        .filter(Objects::nonNull)
                        .mapToInt(text -> 48 + 2 * text.length())
                        .sum()
                + prepared.namesAndValues.stream()
                        .mapToInt(text -> 48 + text.length())
                        .sum();
    }
}
