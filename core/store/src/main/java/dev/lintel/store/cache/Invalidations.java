package dev.lintel.store.cache;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.reuse.PathPattern;
import dev.lintel.schemas.ChainAdvanced;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.util.List;
import java.util.Optional;

/** Clears pages. The cost depends on the number of paths named, never on the number of pages stored. */
public final class Invalidations {
    private static final Script ADVANCE =
            Script.of(Invalidations.class, "state.lua", "clear.lua", "audits.lua", "advance.lua");
    private static final Script PURGE = Script.of(Invalidations.class, "state.lua", "clear.lua", "purge.lua");

    private final Scripts redis;
    private final Epochs epochs = new Epochs();

    public Invalidations(Scripts redis) {
        this.redis = redis;
    }

    /**
     * Applies a move of the head together with its invalidations. A move that was applied before changes nothing, and
     * one that does not connect begins a new epoch. Says whether the current epoch began with this move.
     */
    public Uni<Boolean> apply(ChainAdvanced advance) {
        List<Clearing> clearings = advance.invalidations().stream()
                .map(CloudEvent::data)
                .flatMap(
                        cleared -> Optional.ofNullable(cleared.contract())
                                .map(contract -> Clearing.of(contract, cleared.patterns()))
                                .stream())
                .toList();
        return run(ADVANCE, advance.chainId(), clearings, Json.write(advance.move()))
                .map(reply -> reply.toLong() == 1);
    }

    public Uni<ChainState> purge(SiteId site, List<PathPattern> patterns) {
        return run(PURGE, site.chain(), List.of(Clearing.of(site.asContract().contract(), patterns)), "")
                .map(ChainState::of);
    }

    private Uni<Response> run(Script script, ChainId chain, List<Clearing> clearings, String move) {
        return redis.run(
                script,
                List.of(Keys.state(chain), Keys.auditsPrefix(chain)),
                List.of(epochs.next(), Keys.marksPrefix(chain), Json.write(clearings), move, Keys.NEWS));
    }
}
