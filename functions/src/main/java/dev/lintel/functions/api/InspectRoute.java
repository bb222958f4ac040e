package dev.lintel.functions.api;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.Protocols;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.web3url.CallPlan;
import dev.lintel.protocols.web3url.Web3Source;
import dev.lintel.protocols.web3url.Web3Url;
import dev.lintel.protocols.web4.Web4Source;
import dev.lintel.protocols.wttp.WttpUrl;
import dev.lintel.schemas.Json;
import dev.lintel.service.http.Query;
import dev.lintel.store.cache.Entry;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Optional;

/** {@code GET /v1/inspect}: how a URL resolves, without making the call or changing the cache. */
@Singleton
public class InspectRoute {
    private final Protocols protocols;
    private final PageCache cache;
    private final FillLimiter limiter;

    InspectRoute(Protocols protocols, PageCache cache, FillLimiter limiter) {
        this.protocols = protocols;
        this.cache = cache;
        this.limiter = limiter;
    }

    public Uni<?> handle(HttpServerRequest request) {
        String url = new Query(request, "url").text("url").orElseThrow(() -> Query.missing("url"));
        limiter.admit(request);
        Uni<ObjectNode> report = switch (Protocols.schemeOf(url)) {
            case "wttp" -> wttp(protocols.wttp().parse(url));
            case "web4" -> web4(protocols.web4().locate(protocols.web4().parse(url), Optional.empty()));
            default -> web3(protocols.web3().parse(url));
        };
        return report.invoke(json -> Replies.json(request, json));
    }

    private Uni<ObjectNode> web3(Web3Url url) {
        return protocols
                .web3()
                .locate(url)
                .chain(source -> cache.inspect(source)
                        .chain(outlook -> report(url, source, source.name(), outlook)
                                .call(report -> source.resolve(outlook.snapshot())
                                        .invoke(resolution -> describe(resolution, report)))));
    }

    private Uni<ObjectNode> wttp(WttpUrl url) {
        return protocols
                .wttp()
                .locate(url, () -> {})
                .chain(source -> cache.inspect(source)
                        .chain(outlook -> report(url, source, source.name(), outlook))
                        .map(report -> report.put("mode", "wttp")
                                .put("calldata", source.calldata().hex())
                                .put("decoding", "a list of data points")));
    }

    private Uni<ObjectNode> web4(Web4Source source) {
        Map.Entry<String, Bytes> call = source.firstCall();
        return cache.inspect(source)
                .map(outlook -> withCache(
                        outlook,
                        Json.object()
                                .put("url", source.url().toString())
                                .put("network", source.url().account().network().word())
                                .put("account", source.url().account().text())
                                .put("mode", "web4")
                                .put("function", call.getKey())
                                .put("calldata", call.getValue().text())
                                .put("decoding", "JSON")));
    }

    private static Uni<ObjectNode> report(
            Object url, Source source, Optional<Names.Resolved> name, PageCache.Outlook outlook) {
        return outlook.snapshot().blockOf(source.site().chain()).map(block -> {
            ObjectNode report = Json.object().put("url", url.toString());
            name.ifPresent(it -> report.putObject("name")
                    .put("name", it.name())
                    .put("service", it.service())
                    .put("chainId", it.chain().value()));
            report.put("chainId", source.site().chain().value())
                    .put("contract", source.site().contract().hex())
                    .put("blockNumber", block.number());
            return withCache(outlook, report);
        });
    }

    private static ObjectNode withCache(PageCache.Outlook outlook, ObjectNode report) {
        ObjectNode cached =
                report.putObject("cache").put("state", outlook.status().word()).put("trusted", outlook.trusted());
        outlook.entry().ifPresent(entry -> describe(entry, cached));
        return report;
    }

    private static void describe(Web3Source.Resolution resolution, ObjectNode report) {
        CallPlan plan = resolution.plan();
        report.put("mode", resolution.mode().word())
                .put("from", plan.call().from().hex())
                .put("value", plan.call().value().toString())
                .put("calldata", plan.call().data().hex())
                .put("decoding", plan.decoding().describe());
        plan.function().ifPresent(function -> report.put("function", function.toString()));
        plan.blockNumber().ifPresent(number -> report.put("blockNumber", number));
    }

    private static void describe(Entry entry, ObjectNode cached) {
        cached.put("reuse", Text.word(entry.reuse().kind()))
                .put("blockNumber", entry.page().blockNumber())
                .put("status", entry.page().status())
                .put("size", entry.page().body().size());
        ArrayNode clearedBy = cached.putArray("clearedBy");
        entry.reuse().dependencies().stream()
                .map(on -> on.contract() + on.path().text())
                .sorted()
                .forEach(clearedBy::add);
    }
}
