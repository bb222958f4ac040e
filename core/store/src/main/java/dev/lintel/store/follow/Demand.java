package dev.lintel.store.follow;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The chains that have been read lately. This is how functions ask the pipeline to follow one. */
public final class Demand {
    private static final Script WANT = Script.of(Demand.class, "want.lua");
    private static final Script WANTED = Script.of(Demand.class, "wanted.lua");

    private final Scripts redis;

    public Demand(Scripts redis) {
        this.redis = redis;
    }

    public Uni<Void> want(ChainId chain) {
        return redis.run(WANT, List.of(Keys.WANTED_CHAINS), List.of(chain)).replaceWithVoid();
    }

    public Uni<Set<ChainId>> wantedWithin(Duration window) {
        return redis.run(WANTED, List.of(Keys.WANTED_CHAINS), List.of(window.toMillis()))
                .map(reply -> reply.stream()
                        .flatMap(id -> ChainId.tryParse(id.toString()).stream())
                        .collect(Collectors.toSet()));
    }
}
