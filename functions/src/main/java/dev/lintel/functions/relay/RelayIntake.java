package dev.lintel.functions.relay;

import dev.lintel.functions.http.Bodies;
import dev.lintel.functions.http.JsonBody;
import dev.lintel.functions.http.Proxies;
import dev.lintel.functions.http.WriteLimiter;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Gate;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.settings.Settings;
import dev.lintel.store.redis.Scripts;
import dev.lintel.store.relay.Jobs;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.function.BiFunction;

/** What the relay's two POST routes share: the rate limit, the reading of a large body, and a sender's next nonce. */
@Singleton
public class RelayIntake {
    private static final int LARGE = 1 << 20;
    private static final long LEAST_ROOM = 16 << 20;

    private final Chains chains;
    private final RelayNodes nodes;
    private final Jobs jobs;
    private final WriteLimiter limit;
    private final Proxies proxies;
    private final long maxBody;

    /** For the bytes of the bodies in hand. It takes the largest one within one client's share. */
    private final FairShare room;

    /** A body is held in several forms while it is worked on, so large ones take turns. */
    private final Gate large = new Gate(
            1,
            64,
            Duration.ofSeconds(30),
            why -> Problem.OVERLOADED.because(
                    "The relay is working on too many large requests.", Duration.ofSeconds(5)));

    /** A request's chain, and the client that it is from. */
    public record Target(ChainId chain, RpcNode node, String client) {}

    RelayIntake(Chains chains, RelayNodes nodes, Jobs jobs, WriteLimiter limit, Proxies proxies, Settings settings) {
        this.proxies = proxies;
        this.chains = chains;
        this.nodes = nodes;
        this.jobs = jobs;
        this.limit = limit;
        this.maxBody = Math.min(1 << 30, settings.limits().relayBody().asLongValue());
        this.room = new FairShare(Math.max(LEAST_ROOM, 2 * maxBody));
    }

    /** The work runs off the event loop, since it hashes and checks megabytes. Its turn ends before a slow reader has the answer. */
    public Uni<?> take(HttpServerRequest request, BiFunction<Target, JsonBody, Uni<Outgoing>> work) {
        limit.admit(request);
        ChainId chain = chains.named(request.getParam("chain"));
        Target target =
                new Target(chain, nodes.of(chain), proxies.visitor(request).client());
        return Bodies.read(request, maxBody, room, body -> {
            Uni<Outgoing> working = Uni.createFrom()
                    .item(body)
                    .emitOn(Threads.BLOCKING)
                    .chain(text -> work.apply(target, JsonBody.parse(text)));
            return (body.size() > LARGE ? large.<Outgoing>run(() -> working) : working)
                    .chain(answer -> answer.writeTo(request, () -> {}));
        });
    }

    /** After all that the node and the relay have of a sender's. Without Redis, the node alone decides. */
    public Uni<Long> nextNonce(Target target, Address sender) {
        return target.node
                .mempool()
                .pendingNonce(sender)
                .chain(node -> jobs.nextNonce(target.chain, sender, node)
                        .onFailure(Scripts.FAILURE)
                        .recoverWithItem(node));
    }
}
