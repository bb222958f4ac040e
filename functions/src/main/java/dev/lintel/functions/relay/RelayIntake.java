package dev.lintel.functions.relay;

import dev.lintel.functions.http.Bodies;
import dev.lintel.functions.http.JsonBody;
import dev.lintel.functions.http.WriteLimiter;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.settings.Settings;
import dev.lintel.store.relay.Jobs;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;

/** What the relay's two POST routes share: the rate limit, the reading of a large body, and a sender's next nonce. */
@Singleton
class RelayIntake {
    private final Chains chains;
    private final RelayNodes nodes;
    private final Jobs jobs;
    private final WriteLimiter limit;
    private final long maxBody;

    /** One permit for each byte of the bodies in hand. Each is held in several forms at once. */
    private final Semaphore room;

    /** A request's chain. */
    record Target(ChainId chain, RpcNode node) {}

    RelayIntake(Chains chains, RelayNodes nodes, Jobs jobs, WriteLimiter limit, Settings settings) {
        this.chains = chains;
        this.nodes = nodes;
        this.jobs = jobs;
        this.limit = limit;
        this.maxBody = Math.min(1 << 30, settings.limits().relayBody().asLongValue());
        this.room = new Semaphore((int)
                Math.max(maxBody, Math.min(1 << 28, Runtime.getRuntime().maxMemory() / 32)));
    }

    /** The work runs off the event loop, since it hashes and checks megabytes. */
    Uni<?> take(HttpServerRequest request, BiFunction<Target, JsonBody, Uni<?>> work) {
        limit.admit(request);
        ChainId chain = chains.named(request.getParam("chain"));
        AtomicInteger held = new AtomicInteger();
        return Bodies.read(request, maxBody, size -> reserve(size, held))
                .emitOn(Threads.BLOCKING)
                .chain(body ->
                        work.apply(new Target(chain, nodes.of(chain)), JsonBody.parse(Bytes.wrap(body.getBytes()))))
                .onTermination()
                .invoke(() -> room.release(held.getAndSet(-1)));
    }

    /** {@code held} is -1 once the request has ended, though its body may still be arriving. */
    private void reserve(int size, AtomicInteger held) {
        if (!room.tryAcquire(size)) {
            throw Problem.OVERLOADED.because("The relay is reading too much at once.", Duration.ofSeconds(1));
        }
        if (held.updateAndGet(sum -> sum < 0 ? sum : sum + size) < 0) {
            room.release(size);
        }
    }

    /** After all that the node and the relay have of a sender's. Without Redis, the node alone decides. */
    Uni<Long> nextNonce(Target target, Address sender) {
        return target.node
                .mempool()
                .pendingNonce(sender)
                .chain(node -> jobs.nextNonce(target.chain, sender, node)
                        .onFailure(LintelException.of(Problem.UNAVAILABLE))
                        .recoverWithItem(node));
    }
}
