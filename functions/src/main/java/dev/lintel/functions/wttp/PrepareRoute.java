package dev.lintel.functions.wttp;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.JsonBody;
import dev.lintel.functions.relay.RelayIntake;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.write.Author;
import dev.lintel.protocols.write.Plan;
import dev.lintel.protocols.write.RegistryPlanner;
import dev.lintel.protocols.write.SitePlanner;
import dev.lintel.protocols.write.Write;
import dev.lintel.protocols.wttp.WttpProtocol;
import dev.lintel.protocols.wttp.WttpSource;
import dev.lintel.protocols.wttp.WttpUrl;
import dev.lintel.schemas.Json;
import dev.lintel.service.http.Query;
import dev.lintel.settings.ChainSettings;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.math.BigInteger;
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

    PrepareRoute(RelayIntake intake, SiteReaders readers, EspRegistries registries, ChainSettings chains) {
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
            Uni<Long> nonce = body.optional("nonce", text -> Query.number(text, 0, 1L << 52), "a whole number")
                    .map(given -> Uni.createFrom().item(given))
                    .orElseGet(() -> intake.nextNonce(target, from));
            return Uni.combine()
                    .all()
                    .unis(
                            Author.of(target.node(), from, chains.gasCap(target.chain())),
                            nonce,
                            target.node().mempool().nonce(from, BlockTag.LATEST))
                    .withUni((author, first, mined) -> new Planning(body, author, first > mined)
                            .plan(
                                    operation,
                                    () -> site(target.chain(), body, author),
                                    () -> new RegistryPlanner(
                                            author,
                                            registries.registry(target.chain()).contract()))
                            .map(plan -> plan.warning(first > mined ? List.of(QUEUED) : List.of()))
                            .chain(plan -> target.node()
                                    .mempool()
                                    .balance(from, BlockTag.LATEST)
                                    .map(balance -> describe(target.chain(), first, plan, author.market(), balance))))
                    .emitOn(Threads.BLOCKING)
                    .map(Outgoing::json);
        });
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

    private static ObjectNode describe(
            ChainId chain, long firstNonce, Plan plan, Mempool.Market market, BigInteger balance) {
        ObjectNode json = Json.object();
        ArrayNode transactions = json.putArray("transactions");
        for (Write write : plan.writes()) {
            long nonce = firstNonce + transactions.size();
            transactions
                    .addObject()
                    .put("chainId", hex(chain.value()))
                    .put("nonce", hex(BigInteger.valueOf(nonce)))
                    .put("to", write.call().to().hex())
                    .put("data", write.call().data().hex())
                    .put("value", hex(write.call().value()))
                    .put("gas", hex(BigInteger.valueOf(write.gas())))
                    .put("maxFeePerGas", hex(market.maxFee()))
                    .put("maxPriorityFeePerGas", hex(market.tip()));
        }
        BigInteger gas = plan.gasAt(market.price());
        BigInteger total = gas.add(plan.royalties());
        json.putObject("cost")
                .put("gas", gas.toString())
                .put("royalties", plan.royalties().toString())
                .put("total", total.toString())
                .put("most", plan.gasAt(market.maxFee()).add(plan.royalties()).toString());
        plan.waived().stream().map(Bytes::hex).forEach(json.putArray("waived")::add);
        ArrayNode warnings = json.putArray("warnings");
        plan.warnings().forEach(warnings::add);
        if (balance.compareTo(total.add(plan.headroom(market))) < 0) {
            warnings.add("The account has " + balance + " wei, which is too little for these transactions.");
        }
        return json;
    }

    private static String hex(BigInteger quantity) {
        return "0x" + quantity.toString(16);
    }
}
