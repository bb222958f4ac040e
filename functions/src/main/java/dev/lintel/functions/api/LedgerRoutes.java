package dev.lintel.functions.api;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.functions.cache.ChainViews;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.esp.Registry;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Json;
import dev.lintel.schemas.RoyaltyPaid;
import dev.lintel.service.http.Query;
import dev.lintel.store.ledger.Accounts;
import dev.lintel.store.ledger.LedgerEntry;
import dev.lintel.store.ledger.LedgerState;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** {@code GET /v1/esp/{chain}/publishers/{address}}, and the routes under it. */
@Singleton
class LedgerRoutes implements ApiFeature {
    /** Every value is a number, a time, hex or a fixed word, so none needs quoting. */
    private static final List<String> COLUMNS = List.of(
            "id",
            "time",
            "blockNumber",
            "transactionHash",
            "dataPoint",
            "publisher",
            "payer",
            "amount",
            "publisherShare",
            "protocolFee",
            "earned",
            "attribution");

    private final Chains chains;
    private final EspRegistries registries;
    private final Accounts accounts;
    private final ChainViews views;
    private final FillLimiter limiter;

    private record Asked(Site registry, Address account) {}

    LedgerRoutes(Chains chains, EspRegistries registries, Accounts accounts, ChainViews views, FillLimiter limiter) {
        this.chains = chains;
        this.registries = registries;
        this.accounts = accounts;
        this.views = views;
        this.limiter = limiter;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/v1/esp/{chain}/publishers/{address}", this::summary)
                .get("/v1/esp/{chain}/publishers/{address}/payments", this::payments)
                .get("/v1/esp/{chain}/publishers/{address}/data-points", this::byDataPoint)
                .get("/v1/esp/{chain}/publishers/{address}/days", this::byDay);
    }

    private Uni<?> summary(HttpServerRequest request) {
        Asked asked = asked(request);
        Uni<BigInteger> balance = new Registry(chains.node(asked.registry.chain()), asked.registry.contract())
                .balance(asked.account, BlockTag.LATEST);
        return Uni.combine()
                .all()
                .unis(balance, accounts.totals(asked.registry, asked.account))
                .with((live, totals) -> {
                    ObjectNode json = Json.object()
                            .put("balance", live.toString())
                            .put("earned", totals.royalties().add(totals.fees()).toString())
                            .put("collected", totals.collected().toString())
                            .put("royalties", totals.royalties().toString())
                            .put("fees", totals.fees().toString());
                    ObjectNode history = json.putObject("history")
                            .put(
                                    "complete",
                                    totals.state()
                                            .filter(state -> state.backfill().done())
                                            .isPresent());
                    totals.state().ifPresent(state -> {
                        json.put("blockNumber", state.head().number());
                        history.put("fromBlock", state.backfill().from())
                                .put("nextBlock", state.backfill().next())
                                .put("toBlock", state.backfill().to());
                        state.gaps().stream()
                                .sorted(Comparator.comparingLong(LedgerState.Gap::from))
                                .forEach(gap -> history.withArray("missing")
                                        .addObject()
                                        .put("fromBlock", gap.from())
                                        .put("toBlock", gap.to()));
                    });
                    return json;
                })
                .invoke(json -> Replies.json(request, json));
    }

    private Uni<?> payments(HttpServerRequest request) {
        Asked asked = asked(request);
        Query query = new Query(request, "after", "limit", "format");
        boolean csv = query.parsed(
                        "format", text -> Optional.of(text).filter(Set.of("json", "csv")::contains), "json or csv")
                .map("csv"::equals)
                .orElse(requireNonNullElse(request.getHeader("Accept"), "").contains("text/csv"));
        return accounts.payments(asked.registry, asked.account, query.position(), query.limit())
                .invoke(page -> {
                    List<ObjectNode> rows = page.items().stream()
                            .map(entry -> row(entry, asked.account))
                            .toList();
                    page.next()
                            .ifPresent(next -> request.response()
                                    .putHeader(
                                            "Link",
                                            "<?after=" + next + "&limit=" + query.limit() + (csv ? "&format=csv" : "")
                                                    + ">; rel=\"next\""));
                    if (csv) {
                        Stream<String> lines = rows.stream()
                                .map(row -> COLUMNS.stream()
                                        .map(column -> row.path(column).asText())
                                        .collect(joining(",")));
                        Replies.text(
                                request,
                                "text/csv; charset=utf-8",
                                Stream.concat(Stream.of(String.join(",", COLUMNS)), lines)
                                        .collect(joining("\r\n", "", "\r\n")));
                    } else {
                        ObjectNode json = Json.object().put("next", page.next().orElse(null));
                        json.putArray("payments").addAll(rows);
                        Replies.json(request, json);
                    }
                });
    }

    private Uni<?> byDataPoint(HttpServerRequest request) {
        Asked asked = asked(request);
        return accounts.earnedByPoint(asked.registry, asked.account, new Query(request, "after").position())
                .invoke(page -> sums(request, page, "dataPoints", "dataPoint"));
    }

    private Uni<?> byDay(HttpServerRequest request) {
        Asked asked = asked(request);
        return accounts.earnedByDay(asked.registry, asked.account, new Query(request, "after").position())
                .invoke(page -> sums(request, page, "days", "day"));
    }

    private static void sums(
            HttpServerRequest request, Accounts.Paged<Map<String, BigInteger>> page, String list, String key) {
        ObjectNode json = Json.object().put("next", page.next().orElse(null));
        ArrayNode rows = json.putArray(list);
        page.items().forEach((name, wei) -> rows.addObject().put(key, name).put("earned", wei.toString()));
        Replies.json(request, json);
    }

    private static ObjectNode row(LedgerEntry entry, Address account) {
        CloudEvent<RoyaltyPaid> event =
                EventType.ROYALTY_PAID.read(entry.event()).orElseThrow();
        BigInteger earned = entry.credits().stream()
                .filter(credit -> credit.account().equals(account))
                .map(LedgerEntry.Credit::wei)
                .reduce(BigInteger.ZERO, BigInteger::add);
        ObjectNode row =
                Json.object().put("id", event.id()).put("time", event.time()).put("earned", earned.toString());
        return row.setAll((ObjectNode) Json.tree(event.data()));
    }

    /** A ledger is kept only while its chain is followed, so asking for one asks for that too. */
    private Asked asked(HttpServerRequest request) {
        limiter.admit(request);
        Site registry = registries.registry(chains.named(request.getParam("chain")));
        views.remindPipeline(registry.chain());
        String address = request.getParam("address");
        return new Asked(
                registry,
                Address.tryParse(address)
                        .orElseThrow(() -> Problem.BAD_REQUEST.because(Text.quote(address) + " is not an address.")));
    }
}
