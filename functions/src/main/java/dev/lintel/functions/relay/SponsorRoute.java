package dev.lintel.functions.relay;

import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.service.http.Query;
import dev.lintel.settings.ChainSettings;
import dev.lintel.store.sponsor.BookStore;
import dev.lintel.store.sponsor.Books;
import dev.lintel.store.sponsor.Budget;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** {@code GET /v1/relay/{chain}/sponsor}: its terms and its books. All of that but the budgets is on the chain, so it needs no token. */
@Singleton
class SponsorRoute implements ApiFeature {
    private final Chains chains;
    private final ChainSettings settings;
    private final RelayNodes nodes;
    private final BookStore store;
    private final SponsoredAdmission admission;
    private final FillLimiter limiter;

    /** Amounts are in wei. There is no {@code address} until a pipeline with the key has run. */
    private record SponsorView(
            @Nullable Address address,
            @Nullable String balance,
            String spent,
            Address entryPoint,
            Address delegate,
            String renewsAt,
            List<SiteView> sites,
            @Nullable String job) {}

    private record SiteView(Address site, String budget, String spent, String reserved, String left) {}

    SponsorRoute(
            Chains chains,
            ChainSettings settings,
            RelayNodes nodes,
            BookStore store,
            SponsoredAdmission admission,
            FillLimiter limiter) {
        this.chains = chains;
        this.settings = settings;
        this.nodes = nodes;
        this.store = store;
        this.admission = admission;
        this.limiter = limiter;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/v1/relay/{chain}/sponsor", this::handle);
    }

    private Uni<?> handle(HttpServerRequest request) {
        ChainId chain = chains.named(request.getParam("chain"));
        Optional<Address> account = new Query(request, "account").parsed("account", Address::tryParse, "an address");
        if (!settings.sponsored().containsKey(chain)) {
            throw Problem.NOT_FOUND.because("This gateway sponsors no site on chain " + chain + ".");
        }
        limiter.admit(request);
        return store.read(chain)
                .chain(stored -> Uni.combine()
                        .all()
                        .unis(
                                balanceOf(stored),
                                account.map(it -> admission.jobOf(stored.books(), it))
                                        .orElse(Uni.createFrom().item(Optional.empty())))
                        .with((balance, job) -> new SponsorView(
                                stored.books().sponsor(),
                                balance.orElse(null),
                                stored.books().total().toString(),
                                EntryPoint.ADDRESS,
                                settings.delegate(chain),
                                Budget.renewalAfter(stored.now()).toString(),
                                sitesOf(stored),
                                job.orElse(null))))
                .invoke(view -> Replies.json(request, view));
    }

    private Uni<Optional<String>> balanceOf(BookStore.Stored stored) {
        return Optional.ofNullable(stored.books().sponsor())
                .map(sponsor -> nodes.of(stored.chain())
                        .mempool()
                        .balance(sponsor, BlockTag.LATEST)
                        .map(wei -> Optional.of(wei.toString())))
                .orElse(Uni.createFrom().item(Optional.empty()));
    }

    private List<SiteView> sitesOf(BookStore.Stored stored) {
        Books books = stored.books();
        long day = Budget.dayOf(stored.now());
        return settings.sponsorship(stored.chain()).budgets().entrySet().stream()
                .map(it -> new SiteView(
                        it.getKey(),
                        it.getValue().toString(),
                        books.spent(it.getKey(), day).toString(),
                        books.reserved(it.getKey(), day).toString(),
                        books.left(it.getKey(), day, it.getValue())
                                .max(BigInteger.ZERO)
                                .toString()))
                .toList();
    }
}
