package dev.lintel.protocols.web4;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.near.NearNode;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.reuse.ReusePolicy;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.protocols.runtime.Threads;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** The calls and requests that make one page. All calls on a network are at the block of the first. */
final class PageLoader {
    static final String ENTRY = "web4_get";

    private static final int ROUNDS = 5;
    private static final int DEEPEST = 4;
    private static final int MOST_STEPS = 256;
    private static final int PRELOADS_AT_ONCE = 8;

    /** These say how long the server's copy lasts. The contract can point elsewhere at any time, so it alone decides. */
    private static final Set<String> OF_FRESHNESS = Set.of("cache-control", "expires", "date", "age", "pragma", "vary");

    private final Web4Protocol protocol;
    private final Site site;
    private final InstantSource clock;
    private final Map<Network, Long> heights = new ConcurrentHashMap<>();
    private final AtomicInteger steps = new AtomicInteger();
    private final PreloadBudget preloaded;
    private volatile boolean restsOnAnError;

    /** One request to one contract. {@code depth} counts the app's own URLs that led here. */
    private record Asking(AccountId contract, Web4Url url, Optional<AccountId> viewer, int depth) {}

    PageLoader(Web4Protocol protocol, Site site, InstantSource clock, Parties parties) {
        this.clock = clock;
        this.protocol = protocol;
        this.site = site;
        this.preloaded = new PreloadBudget(
                protocol.room.claim(parties), protocol.fetching.outbound().maxBytes());
    }

    static Bytes arguments(Web4Url url, Optional<AccountId> viewer, Optional<ObjectNode> preloads) {
        ObjectNode request = Web4Json.object();
        viewer.ifPresent(account -> request.put("accountId", account.text()));
        request.put("path", url.target().path()).set("query", Web4Json.tree(url.query()));
        preloads.ifPresent(it -> request.set("preloads", it));
        return Web4Json.write(Web4Json.object().set("request", request));
    }

    /** Reads a page up to the first piece of its body, in bounded time. */
    Uni<Resource> run(Web4Url url, Optional<AccountId> viewer) {
        Duration limit = protocol.fetching.outbound().timeout().multipliedBy(2);
        return Threads.within(
                        limit,
                        Uni.createFrom().deferred(() -> read(url, viewer, 0)),
                        () -> Problem.NODE_TIMEOUT.because(
                                "The page's calls and preloads took more than " + limit.toSeconds() + " s."))
                .onTermination()
                .invoke(preloaded::release);
    }

    private Uni<Resource> read(Web4Url url, Optional<AccountId> viewer, int depth) {
        if (depth > DEEPEST) {
            throw Problem.OVER_LIMIT.because("The app's URLs lead to one another more than " + DEEPEST + " deep, at "
                    + Text.quote(url.toString()) + ".");
        }
        Network network = url.account().network();
        return url.method()
                .map(method -> call(network, method.contract(), method.name(), ViewCalls.arguments(url))
                        .map(view -> {
                            ViewCalls.Shown shown = ViewCalls.show(view.orFail(method.contract(), method.name())
                                    .data());
                            return whole(
                                    network,
                                    shown.status(),
                                    Headers.of("Content-Type", shown.contentType())
                                            .with("X-Content-Type-Options", "nosniff"),
                                    shown.body());
                        }))
                .orElseGet(() -> enter(new Asking(url.account(), url, viewer, depth)));
    }

    /** An account whose own contract is something else keeps its app on {@code web4.<account>}. */
    private Uni<Resource> enter(Asking first) {
        return ask(first, Optional.empty()).chain(view -> {
            Optional<AccountId> fallback = AccountId.tryParse("web4." + first.contract);
            if (!isAbsent(view) || fallback.isEmpty()) {
                return answer(first, view, 0);
            }
            Asking second = new Asking(fallback.get(), first.url, first.viewer, first.depth);
            return ask(second, Optional.empty()).chain(other -> {
                if (isAbsent(other)) {
                    LintelException why = ((NearNode.Refused) view).explain(first.contract, ENTRY);
                    throw why.problem().because(why.detail() + " Nor is there an app on " + second.contract + ".");
                }
                return answer(second, other, 0);
            });
        });
    }

    private Uni<Resource> answer(Asking asking, NearNode.View view, int round) {
        Web4Response response =
                Web4Response.parse(view.orFail(asking.contract, ENTRY).data());
        if (response.isFinal()) {
            return response.body().isEmpty() && response.bodyUrl().isPresent()
                    ? fetched(asking, response)
                    : Uni.createFrom().item(inline(asking, response));
        }
        if (round == ROUNDS || response.preloadUrls().size() > protocol.fetching.preloads()) {
            throw Problem.OVER_LIMIT.because("The contract asks for more preloads than the limit of " + ROUNDS
                    + " rounds of " + protocol.fetching.preloads() + " URLs.");
        }
        return Multi.createFrom()
                .iterable(response.preloadUrls())
                .onItem()
                .transformToUni(url -> preload(asking, url).map(loaded -> Map.entry(url, loaded)))
                .merge(PRELOADS_AT_ONCE)
                .collect()
                .asMap(Map.Entry::getKey, Map.Entry::getValue)
                .chain(loaded -> {
                    ObjectNode preloads = Web4Json.object();
                    response.preloadUrls().forEach(url -> preloads.set(url, loaded.get(url)));
                    return ask(asking, Optional.of(preloads));
                })
                .chain(next -> answer(asking, next, round + 1));
    }

    private Resource inline(Asking asking, Web4Response response) {
        int status = response.status().orElse(200);
        Bytes body = response.body()
                .orElseGet(() -> Bytes.utf8(HttpResponseStatus.valueOf(status).reasonPhrase()));
        String type = response.body().isEmpty()
                ? "text/plain; charset=utf-8"
                : response.fullContentType().orElse("application/octet-stream");
        return whole(
                asking.url.account().network(),
                status,
                withLifetime(Headers.of("Content-Type", type), status, response.cacheControl()),
                body);
    }

    private Uni<Resource> fetched(Asking asking, Web4Response response) {
        return fetch(asking, response.bodyUrl().orElseThrow()).map(found -> {
            // web4 lets the contract's 200 stand over a server's error, which would make that error a page to be kept.
            int status = found.status() >= 400 && response.status().orElse(200) < 400
                    ? found.status()
                    : response.status().orElse(found.status());
            Headers kept = found.headers().without(OF_FRESHNESS::contains);
            Headers theirs = kept.first("Content-Type").isPresent()
                    ? kept
                    : kept.with("Content-Type", "application/octet-stream");
            Headers typed = response.fullContentType()
                    .filter(type -> found.status() < 400)
                    .map(type -> theirs.without("Content-Type").with("Content-Type", type))
                    .orElse(theirs);
            Headers headers = withLifetime(typed, status, response.cacheControlOfFetched(typed.joined("Content-Type")));
            return new Resource(
                    site,
                    heightOf(asking.url.account().network()),
                    status,
                    headers,
                    found.first().reusable(reuseOf(status, headers)));
        });
    }

    /** As in web4, the contract is given the body of an error as well. Lintel's own limits and guard end the page. */
    private Uni<ObjectNode> preload(Asking asking, String url) {
        return Uni.createFrom()
                .deferred(() -> fetch(asking, url))
                .onFailure(LintelException.of(Problem.NOT_FOUND)
                        .or(LintelException.of(Problem.NO_CONTRACT))
                        .or(LintelException.of(Problem.REVERTED)))
                .recoverWithItem(failure -> whole(
                        asking.url.account().network(),
                        400,
                        Headers.of("Content-Type", "text/plain; charset=utf-8"),
                        Bytes.utf8(String.valueOf(failure.getMessage()))))
                .chain(found -> {
                    if (found.status() >= 400) {
                        restsOnAnError = true;
                    }
                    long limit = protocol.fetching.outbound().maxBytes();
                    return ContentCoding.of(found.headers())
                            .map(coding -> coding.decode(found.body(), limit))
                            .orElse(found.body())
                            .invoke(piece -> preloaded.hold(piece.size()))
                            .collect()
                            .asList()
                            .map(pieces -> Web4Json.object()
                                    .put(
                                            "contentType",
                                            found.headers()
                                                    .first("Content-Type")
                                                    .orElse(null))
                                    .put("body", Bytes.concat(pieces).toArray()));
                });
    }

    /** The app's own URLs are read with no viewer, as web4 fetches them with no cookies. */
    private Uni<Resource> fetch(Asking asking, String url) {
        if (url.length() > protocol.limits.urlLength()) {
            throw Problem.OVER_LIMIT.because(
                    "The contract gave a URL of more than " + protocol.limits.urlLength() + " characters.");
        }
        Reference reference = Reference.of(url, asking.url.account(), protocol.fetching);
        if (reference instanceof Reference.Own own) {
            return read(own.url(), Optional.empty(), asking.depth + 1);
        }
        step();
        return ((Reference.Remote) reference)
                .fetch(protocol.fetching.outbound(), site, protocol.limits.responseBytes());
    }

    private Uni<NearNode.View> ask(Asking asking, Optional<ObjectNode> preloads) {
        return call(
                asking.url.account().network(), asking.contract, ENTRY, arguments(asking.url, asking.viewer, preloads));
    }

    private Uni<NearNode.View> call(Network network, AccountId contract, String method, Bytes arguments) {
        step();
        long height = heightOf(network);
        return protocol.node(network)
                .view(contract, method, arguments, height == 0 ? OptionalLong.empty() : OptionalLong.of(height))
                .invoke(view -> {
                    if (view instanceof NearNode.Returned returned) {
                        heights.putIfAbsent(network, returned.blockHeight());
                    }
                });
    }

    private Headers withLifetime(Headers headers, int status, Optional<String> cacheControl) {
        Optional<String> value = status >= 400 || restsOnAnError ? Optional.of("no-store") : cacheControl;
        Headers all = Headers.untrusted(value.map(it -> headers.with("Cache-Control", it))
                .orElse(headers)
                .fields());
        return all.with("Vary", "Cookie");
    }

    /** No follower says when a NEAR block has changed anything, so only a lifetime counts. */
    private Reuse reuseOf(int status, Headers headers) {
        Reuse terms = ReusePolicy.of(status, headers, new Dependency(site.contract(), CachePath.ROOT), clock.instant());
        return terms.kind() == Reuse.Kind.FOR_LIFETIME ? terms : Reuse.NEVER;
    }

    private Resource whole(Network network, int status, Headers headers, Bytes body) {
        return new Resource(site, heightOf(network), status, headers, Chunk.last(body, reuseOf(status, headers)));
    }

    private long heightOf(Network network) {
        return heights.getOrDefault(network, 0L);
    }

    private void step() {
        if (steps.incrementAndGet() > MOST_STEPS) {
            throw Problem.OVER_LIMIT.because("The page takes more than " + MOST_STEPS + " calls and requests.");
        }
    }

    private static boolean isAbsent(NearNode.View view) {
        return view instanceof NearNode.Refused refused
                && Set.of(NearNode.Reason.NO_ACCOUNT, NearNode.Reason.NO_CODE, NearNode.Reason.NO_METHOD)
                        .contains(refused.reason());
    }
}
