package dev.lintel.functions.api;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Query;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.web3url.CallPlan;
import dev.lintel.protocols.web3url.Web3Protocol;
import dev.lintel.protocols.web3url.Web3Source;
import dev.lintel.schemas.Json;
import dev.lintel.store.cache.Entry;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Locale;

/** {@code GET /v1/inspect}: how a URL resolves, without making the call or changing the cache. */
@Singleton
public class InspectRoute {
    private final Web3Protocol web3;
    private final PageCache cache;
    private final FillLimiter limiter;

    InspectRoute(Web3Protocol web3, PageCache cache, FillLimiter limiter) {
        this.web3 = web3;
        this.cache = cache;
        this.limiter = limiter;
    }

    public Uni<?> handle(HttpServerRequest request) {
        String url = new Query(request, "url")
                .text("url")
                .orElseThrow(() -> Problem.BAD_REQUEST.because("The parameter url is missing."));
        limiter.admit(request);
        return web3.locate(web3.parse(url))
                .chain(source -> cache.inspect(source)
                        .chain(outlook -> outlook.snapshot()
                                .blockOf(source.site().chain())
                                .chain(block -> source.resolve(outlook.snapshot())
                                        .map(resolution -> describe(source, resolution, block, outlook)))))
                .invoke(report -> Replies.json(request, report));
    }

    private static ObjectNode describe(
            Web3Source source, Web3Source.Resolution resolution, BlockRef block, PageCache.Outlook outlook) {
        CallPlan plan = resolution.plan();
        ObjectNode report = Json.object().put("url", source.url().toString());
        source.name()
                .ifPresent(name -> report.putObject("name")
                        .put("name", name.name())
                        .put("service", name.service())
                        .put("chainId", name.chain().value()));
        report.put("chainId", source.site().chain().value())
                .put("contract", source.site().contract().hex())
                .put("mode", resolution.mode().word())
                .put("from", plan.call().from().hex())
                .put("value", plan.call().value().toString())
                .put("calldata", plan.call().data().hex());
        plan.function().ifPresent(function -> report.put("function", function.toString()));
        report.put("decoding", plan.decoding().describe())
                .put("blockNumber", plan.blockNumber().orElse(block.number()));
        ObjectNode cached =
                report.putObject("cache").put("state", outlook.status().word()).put("trusted", outlook.trusted());
        outlook.entry().ifPresent(entry -> describe(entry, cached));
        return report;
    }

    private static void describe(Entry entry, ObjectNode cached) {
        cached.put("reuse", entry.reuse().kind().name().toLowerCase(Locale.ROOT).replace('_', '-'))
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
