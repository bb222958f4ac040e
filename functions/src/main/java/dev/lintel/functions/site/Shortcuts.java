package dev.lintel.functions.site;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import io.netty.util.AsciiString;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Answers a repeat of a request without parsing it or building its headers again. A shortcut only remembers that work.
 * Whether the page is still good is asked of the cache each time.
 */
final class Shortcuts {
    private static final int MOST_BYTES = 16 << 20;

    /** Bounds how long a name's address, or an {@code Age}, is carried past what the long way would give. */
    private static final long PERISHABLE_MILLIS = 1000;

    private static final CharSequence COOKIE = AsciiString.cached("cookie");
    private static final CharSequence FORWARDED_HOST = AsciiString.cached("x-forwarded-host");
    private static final CharSequence HOST = AsciiString.cached("host");
    private static final CharSequence ACCEPT_ENCODING = AsciiString.cached("accept-encoding");
    private static final CharSequence IF_NONE_MATCH = AsciiString.cached("if-none-match");
    private static final CharSequence[] OTHER_CONDITIONS = Stream.of(
                    "range", "if-match", "if-modified-since", "if-unmodified-since")
            .map(AsciiString::cached)
            .toArray(CharSequence[]::new);

    /** All of a request that its response depends on. */
    private record Asked(
            String host,
            @Nullable String forwardedHost,
            String uri,
            @Nullable String acceptEncoding,
            @Nullable String ifNoneMatch) {}

    /** It holds its page and its body weakly, so that only the memory tier decides which bodies stay in memory. */
    private record Shortcut(
            PageKey key,
            WeakReference<Page> page,
            WeakReference<Bytes> body,
            int status,
            List<AsciiString> namesAndValues,
            OptionalLong perishableSince,
            boolean variesByCookie,
            Set<String> blocked) {
        boolean hasPerished() {
            return perishableSince.isPresent()
                    && Math.abs(System.currentTimeMillis() - perishableSince.getAsLong()) >= PERISHABLE_MILLIS;
        }
    }

    private final PageCache cache;
    private final Blocklist blocklist;
    private final Cache<Asked, Shortcut> known = Caffeine.newBuilder()
            .maximumWeight(MOST_BYTES)
            .weigher(Shortcuts::weigh)
            .executor(Runnable::run)
            .build();

    Shortcuts(PageCache cache, Blocklist blocklist) {
        this.blocklist = blocklist;
        this.cache = cache;
    }

    /** Says whether it answered. */
    @SuppressWarnings("ReferenceEquality") // A new blocklist is a new object.
    boolean answer(HttpServerRequest request) {
        Asked asked = askedBy(request);
        Shortcut shortcut = asked == null ? null : known.getIfPresent(asked);
        if (shortcut == null
                || shortcut.blocked != blocklist.current()
                || shortcut.hasPerished()
                || (shortcut.variesByCookie && request.headers().contains(COOKIE))) {
            return false;
        }
        Page page = cache.freshInMemory(shortcut.key);
        Bytes body = shortcut.body.get();
        if (page == null || body == null || !shortcut.page.refersTo(page)) {
            return false;
        }
        HttpServerResponse response = request.response().setStatusCode(shortcut.status);
        MultiMap headers = response.headers();
        for (int i = 0; i < shortcut.namesAndValues.size(); i += 2) {
            headers.add(shortcut.namesAndValues.get(i), shortcut.namesAndValues.get(i + 1));
        }
        response.end(Outgoing.wrap(body));
        return true;
    }

    /** Remembers a hit that has just been sent. {@code named} says that it rests on a name, which can move. */
    void remember(HttpServerRequest request, PageKey key, Page page, Bytes body, boolean named, Set<String> blocked) {
        Asked asked = askedBy(request);
        HttpServerResponse sent = request.response();
        boolean byCookie = sent.headers().getAll("Vary").contains("Cookie");
        // A cookie can hold a user's key, so none is kept, and a response that depends on one is not remembered.
        if (asked != null
                && !sent.isChunked()
                && !sent.headers().getAll("Vary").contains("Origin")
                && !(byCookie && request.headers().contains(COOKIE))) {
            boolean perishable = named || sent.headers().contains("Age");
            List<AsciiString> headers = sent.headers().entries().stream()
                    .filter(header -> !header.getKey().equalsIgnoreCase("Connection"))
                    .flatMap(header -> Stream.of(header.getKey(), header.getValue()))
                    .map(AsciiString::new)
                    .toList();
            known.put(
                    asked,
                    new Shortcut(
                            key,
                            new WeakReference<>(page),
                            new WeakReference<>(body),
                            sent.getStatusCode(),
                            headers,
                            perishable ? OptionalLong.of(System.currentTimeMillis()) : OptionalLong.empty(),
                            byCookie,
                            blocked));
        }
    }

    /** Null for a request that takes the long way every time.  */
    private static @Nullable Asked askedBy(HttpServerRequest request) {
        MultiMap headers = request.headers();
        for (CharSequence condition : OTHER_CONDITIONS) {
            if (headers.contains(condition)) {
                return null;
            }
        }
        String host = headers.get(HOST);
        return host == null
                        || Hosts.wantsExactBytes(request)
                        || request.version() != HttpVersion.HTTP_1_1
                        || !request.method().equals(HttpMethod.GET)
                ? null
                : new Asked(
                        host,
                        all(headers, FORWARDED_HOST),
                        request.uri(),
                        all(headers, ACCEPT_ENCODING),
                        all(headers, IF_NONE_MATCH));
    }

    private static @Nullable String all(MultiMap headers, CharSequence name) {
        return headers.contains(name) ? String.join(",", headers.getAll(name)) : null;
    }

    private static int weigh(Asked asked, Shortcut shortcut) {
        return 256
                + 2 * asked.toString().length()
                + shortcut.namesAndValues.stream()
                        .mapToInt(text -> 48 + text.length())
                        .sum();
    }
}
