package dev.lintel.functions.api;

import static java.util.Objects.requireNonNullElse;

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
import dev.lintel.service.http.Query;
import dev.lintel.store.ledger.Accounts;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;

/** {@code GET /v1/esp/{chain}/publishers/{address}}, and the routes under it. */
@Singleton
class LedgerRoutes implements ApiFeature {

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
                .with(LedgerViews.Summary::of)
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
                    LedgerViews.Payments payments = new LedgerViews.Payments(
                            page.next().orElse(null),
                            page.items().stream()
                                    .map(entry -> LedgerViews.Payment.of(entry, asked.account))
                                    .toList());
                    page.next()
                            .ifPresent(next -> request.response()
                                    .putHeader(
                                            "Link",
                                            "<?after=" + next + "&limit=" + query.limit() + (csv ? "&format=csv" : "")
                                                    + ">; rel=\"next\""));
                    if (csv) {
                        Replies.text(request, "text/csv; charset=utf-8", payments.asCsv());
                    } else {
                        Replies.json(request, payments);
                    }
                });
    }

    private Uni<?> byDataPoint(HttpServerRequest request) {
        Asked asked = asked(request);
        return accounts.earnedByPoint(asked.registry, asked.account, new Query(request, "after").position())
                .invoke(page -> Replies.json(
                        request,
                        new LedgerViews.ByDataPoint(
                                page.next().orElse(null), sums(page.items(), LedgerViews.DataPoint::new))));
    }

    private Uni<?> byDay(HttpServerRequest request) {
        Asked asked = asked(request);
        return accounts.earnedByDay(asked.registry, asked.account, new Query(request, "after").position())
                .invoke(page -> Replies.json(
                        request,
                        new LedgerViews.ByDay(page.next().orElse(null), sums(page.items(), LedgerViews.Day::new))));
    }

    private static <T> List<T> sums(Map<String, BigInteger> earned, BiFunction<String, String, T> row) {
        return earned.entrySet().stream()
                .map(sum -> row.apply(sum.getKey(), sum.getValue().toString()))
                .toList();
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
