package dev.lintel.functions.web4;

import dev.lintel.functions.http.ApiBodies;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.site.Blocklist;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.near.NearNode;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.web4.ViewCalls;
import dev.lintel.protocols.web4.Web4Protocol;
import dev.lintel.protocols.web4.Web4Url;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.OptionalLong;

/** {@code POST /v1/near/{network}/view/{account}/{method}}: a view call whose arguments are the body. */
@Singleton
class ViewRoute implements ApiFeature {
    private final Web4Protocol web4;
    private final ApiBodies bodies;
    private final FillLimiter limiter;
    private final Blocklist blocklist;

    ViewRoute(SiteReaders readers, ApiBodies bodies, FillLimiter limiter, Blocklist blocklist) {
        this.blocklist = blocklist;
        this.web4 = readers.of(Web4Protocol.class);
        this.bodies = bodies;
        this.limiter = limiter;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.post("/v1/near/{network}/view/{account}/{method}", this::handle);
    }

    private Uni<?> handle(HttpServerRequest request) {
        limiter.admit(request);
        String network = request.getParam("network");
        NearNode node = web4.node(Network.named(network)
                .orElseThrow(
                        () -> Problem.UNKNOWN_CHAIN.because(Text.quote(network) + " is neither mainnet nor testnet.")));
        Web4Url.Method method =
                new Web4Url.Method(new AccountId(request.getParam("account")), request.getParam("method"));
        blocklist.check(method.contract().text(), network);
        return bodies.bytes(request)
                .chain(body -> node.view(
                        method.contract(),
                        method.name(),
                        body.isEmpty() ? Bytes.utf8("{}") : body,
                        OptionalLong.empty()))
                .map(view -> view.orFail(method.contract(), method.name()))
                .invoke(returned -> {
                    ViewCalls.Shown shown = ViewCalls.exactly(returned.data());
                    request.response()
                            .setStatusCode(shown.status())
                            .putHeader("Web3-Block-Number", Long.toString(returned.blockHeight()));
                    Replies.bytes(request, shown.contentType(), shown.body());
                });
    }
}
