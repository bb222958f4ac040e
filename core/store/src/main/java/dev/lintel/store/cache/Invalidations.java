package dev.lintel.store.cache;

import dev.lintel.protocols.chain.Address;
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
    private static final Script ADVANCE = Script.of(Invalidations.class, "state.lua", "clear.lua", "advance.lua");
    private static final Script PURGE = Script.of(Invalidations.class, "state.lua", "clear.lua", "purge.lua");

    /** Wildcards are matched at each lookup. A longer one clears the site instead. */
    private static final int LONGEST_WILDCARD = 256;

    private final Scripts redis;
    private final Epochs epochs = new Epochs();

    /** What {@code clear.lua} takes. */
    private record Clearing(Address contract, boolean everything, List<String> literals, List<String> wildcards) {
        static Clearing of(Address contract, List<PathPattern> patterns) {
            return new Clearing(
                    contract,
                    patterns.stream()
                            .anyMatch(pattern -> pattern.equals(PathPattern.EVERYTHING)
                                    || (!pattern.isLiteral() && pattern.text().length() > LONGEST_WILDCARD)),
                    patterns.stream()
                            .filter(PathPattern::isLiteral)
                            .map(PathPattern::text)
                            .toList(),
                    patterns.stream()
                            .filter(pattern -> !pattern.isLiteral())
                            .map(PathPattern::text)
                            .toList());
        }
    }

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
                List.of(Keys.state(chain)),
                List.of(epochs.next(), Keys.marksPrefix(chain), Json.write(clearings), move));
    }
}
