package dev.lintel.store.follow;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The chains that have been asked for lately. This is how functions ask the pipeline to follow one, and to hurry. */
public final class RequestedChains {
    private static final Script WANT = Script.of(RequestedChains.class, "want.lua");
    private static final Script WANTED = Script.of(RequestedChains.class, "wanted.lua");

    private final Scripts redis;

    /** {@code read} are those of the {@code wanted} chains on which someone is waiting for changes to show. */
    public record Chains(Set<ChainId> wanted, Set<ChainId> read) {}

    public RequestedChains(Scripts redis) {
        this.redis = redis;
    }

    /** The chain is being read. */
    public Uni<Void> want(ChainId chain) {
        return redis.run(WANT, List.of(Keys.WANTED_CHAINS), List.of(chain)).replaceWithVoid();
    }

    /** The chain is to be followed, though no one is reading it. */
    public Uni<Void> keep(ChainId chain) {
        return redis.run(WANT, List.of(Keys.KEPT_CHAINS), List.of(chain)).replaceWithVoid();
    }

    public Uni<Chains> lately(Duration wantedWithin, Duration readWithin) {
        return redis.run(
                        WANTED,
                        List.of(Keys.WANTED_CHAINS, Keys.KEPT_CHAINS),
                        List.of(wantedWithin.toMillis(), readWithin.toMillis()))
                .map(reply -> new Chains(chainsIn(reply.get(0), reply.get(1)), chainsIn(reply.get(2))));
    }

    private static Set<ChainId> chainsIn(Response... lists) {
        return Stream.of(lists)
                .flatMap(Response::stream)
                .flatMap(id -> ChainId.tryParse(id.toString()).stream())
                .collect(Collectors.toSet());
    }
}
