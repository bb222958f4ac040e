package dev.lintel.protocols.chain;

import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * The blocks that one response is read at: one for each chain it touches, chosen at first use and then kept.
 *
 * <p>A reader that follows the chain can also give the generation of the site, a token that changes whenever the site's
 * code may have. What was learned about the code is reused only within one generation.
 */
public final class Snapshot {
    private final Function<ChainId, Uni<BlockRef>> heads;
    private final Map<Site, String> generations;
    private final InstantSource clock;
    private final ReadLog log = new ReadLog();
    private final Map<Node, ReadAhead> ahead = new ConcurrentHashMap<>();
    private final Map<ChainId, Uni<BlockRef>> pinned = new ConcurrentHashMap<>();

    public Snapshot(Function<ChainId, Uni<BlockRef>> heads, Map<Site, String> generations) {
        this(heads, generations, InstantSource.system());
    }

    public Snapshot(Function<ChainId, Uni<BlockRef>> heads, Map<Site, String> generations, InstantSource clock) {
        this.clock = clock;
        this.heads = heads;
        this.generations = generations;
    }

    public static Snapshot latest(Chains chains) {
        return new Snapshot(chain -> chains.node(chain).blockToRead(), Map.of());
    }

    public Uni<BlockRef> blockOf(ChainId chain) {
        return pinned.computeIfAbsent(chain, id -> heads.apply(id).memoize().indefinitely());
    }

    /** The node to read a response from. What is read through it is noted in the {@link #log}. */
    public Node node(Chains chains, ChainId chain) {
        return log.recording(chain, ahead(chains, chain));
    }

    /** Where to start a call that {@link #node} is likely to be asked for. It is noted only if it is. */
    public ReadAhead ahead(Chains chains, ChainId chain) {
        return ahead.computeIfAbsent(chains.node(chain), ReadAhead::new);
    }

    public ReadLog log() {
        return log;
    }

    public Optional<String> generationOf(Site site) {
        return Optional.ofNullable(generations.get(site));
    }

    /** The time against which a response's {@code Expires} is read. */
    public Instant now() {
        return clock.instant();
    }
}
