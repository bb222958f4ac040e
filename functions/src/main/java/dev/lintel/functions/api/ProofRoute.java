package dev.lintel.functions.api;

import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.functions.site.Blocklist;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.protocols.verify.ProofMaker;
import dev.lintel.protocols.verify.Prover;
import dev.lintel.service.http.Query;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Map;

/** {@code GET /v1/proof}: what {@code lintel verify} works a page out from. A proof vouches for itself, so it needs no {@code --verify}. */
@Singleton
public class ProofRoute implements ApiFeature {
    /** A proof is held as its bytes, and twice as hex while it is written. */
    private static final int COPIES = 5;

    private final Provers provers;
    private final ReadContext context;
    private final FillLimiter limiter;
    private final Blocklist blocklist;
    private final FairShare room = new FairShare(Runtime.getRuntime().maxMemory() / 6);

    public record Provers(Map<ChainId, Prover> byChain) {}

    ProofRoute(Provers provers, ReadContext context, FillLimiter limiter, Blocklist blocklist) {
        this.provers = provers;
        this.context = context;
        this.limiter = limiter;
        this.blocklist = blocklist;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/v1/proof", this::handle);
    }

    private Uni<?> handle(HttpServerRequest request) {
        String url = new Query(request, "url").text("url").orElseThrow(() -> Query.missing("url"));
        limiter.admit(request);
        blocklist.check(UrlParts.parse(url, context.limits().urlLength()));
        return Parties.with(parties -> {
            FairShare.Claim claim = room.claim(parties);
            return new ProofMaker(provers.byChain, context, bytes -> {
                        if (!claim.take(COPIES * bytes)) {
                            throw Problem.OVERLOADED.because(
                                    "The gateway has no room for this proof just now.", Duration.ofSeconds(1));
                        }
                    })
                    .prove(url, blocklist::check)
                    .chain(proof -> Outgoing.json(proof).writeTo(request, () -> {}))
                    .onTermination()
                    .invoke(claim::release);
        });
    }
}
