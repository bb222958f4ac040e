package dev.lintel.functions.wttp;

import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.JsonBody;
import dev.lintel.functions.relay.RelayIntake;
import dev.lintel.functions.relay.SponsoredAdmission;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.sponsor.UserOperation;
import dev.lintel.protocols.write.Author;
import dev.lintel.protocols.write.Plan;
import dev.lintel.protocols.write.RegistryPlanner;
import dev.lintel.protocols.write.SitePlanner;
import dev.lintel.protocols.wttp.WttpProtocol;
import dev.lintel.protocols.wttp.WttpSource;
import dev.lintel.protocols.wttp.WttpUrl;
import dev.lintel.service.http.Query;
import dev.lintel.settings.ChainSettings;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/** {@code POST /v1/relay/{chain}/prepare}. */
@Singleton
class PrepareRoute implements ApiFeature {
    private static final String QUEUED =
            "The account has transactions that are not mined. This plan is for the chain without them, so it may fail if they touch the same files or chunks.";

    private final RelayIntake intake;
    private final WttpProtocol wttp;
    private final EspRegistries registries;
    private final ChainSettings chains;
    private final SponsoredAdmission sponsor;

    PrepareRoute(
            RelayIntake intake,
            SiteReaders readers,
            EspRegistries registries,
            ChainSettings chains,
            SponsoredAdmission sponsor) {
        this.sponsor = sponsor;
        this.intake = intake;
        this.wttp = readers.of(WttpProtocol.class);
        this.registries = registries;
        this.chains = chains;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.post("/v1/relay/{chain}/prepare", this::handle);
    }

    private Uni<?> handle(HttpServerRequest request) {
        return intake.take(request, (target, body) -> {
            Operation operation = Operation.of(body);
            Address from = body.scalar("from", Address::tryParse, "an address");
            Uni<? extends Record> answer = body.flag("sponsored").orElse(false)
                    ? sponsored(target, body, operation, from)
                    : paidBySender(target, body, operation, from);
            return answer.emitOn(Threads.BLOCKING).map(Outgoing::json);
        });
    }

    private Uni<PlanView> paidBySender(RelayIntake.Target target, JsonBody body, Operation operation, Address from) {
        if (body.isSet("replaceDelegation")) {
            throw Problem.BAD_REQUEST.because("The field replaceDelegation goes with \"sponsored\": true.");
        }
        Uni<Long> nonce = body.optional("nonce", text -> Query.number(text, 0, 1L << 52), "a whole number")
                .map(given -> Uni.createFrom().item(given))
                .orElseGet(() -> intake.nextNonce(target, from));
        return Uni.combine()
                .all()
                .unis(
                        Author.of(target.node(), from, chains.gasCap(target.chain())),
                        nonce,
                        target.node().mempool().nonce(from, BlockTag.LATEST))
                .withUni((author, first, mined) -> plan(target.chain(), body, operation, author, first > mined)
                        .map(plan -> plan.warning(first > mined ? List.of(QUEUED) : List.of()))
                        .chain(plan -> target.node()
                                .mempool()
                                .balance(from, BlockTag.LATEST)
                                .map(balance -> PlanView.of(target.chain(), first, plan, author.market(), balance))));
    }

    private Uni<SponsoredPlanView> sponsored(
            RelayIntake.Target target, JsonBody body, Operation operation, Address from) {
        if (body.isSet("nonce")) {
            throw Problem.BAD_REQUEST.because(
                    "A sponsored write takes no nonce. It has the account's next at the entry point.");
        }
        boolean replace = body.flag("replaceDelegation").orElse(false);
        return Author.of(target.node(), from, chains.gasCap(target.chain()))
                .chain(author -> plan(target.chain(), body, operation, UserOperation.authorOf(author), false))
                .chain(plan -> sponsor.prepare(target, from, plan.writes(), replace)
                        .map(toSign -> SponsoredPlanView.of(target.chain(), plan, toSign)));
    }

    private Uni<Plan> plan(ChainId chain, JsonBody body, Operation operation, Author author, boolean queued) {
        return new Planning(body, author, queued)
                .plan(
                        operation,
                        () -> site(chain, body, author),
                        () -> new RegistryPlanner(
                                author, registries.registry(chain).contract()));
    }

    private Uni<SitePlanner> site(ChainId chain, JsonBody body, Author author) {
        String host = body.scalar(
                "site",
                text -> Optional.of(text)
                        .filter(it -> it.contains(".") || Address.tryParse(it).isPresent()),
                "an address or a name");
        return wttp.locate(new WttpUrl(host, chain, "/"), () -> {})
                .map(WttpSource::site)
                .chain(site -> {
                    if (!site.chain().equals(chain)) {
                        throw Problem.BAD_REQUEST.because(Text.quote(host) + " is a site on chain " + site.chain()
                                + ", not chain " + chain + ".");
                    }
                    return SitePlanner.of(author, site);
                });
    }
}
