package dev.lintel.store.cache;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.StateReader;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Asks the node for an account's fingerprint once for each block. All pages and instances share the answer. */
public final class SharedFingerprints implements StateReader {
    private static final Script FINGERPRINT = Script.of(SharedFingerprints.class, "fingerprint.lua");

    /** For which the node is not asked again after it has given none. */
    private static final Duration KEEP_REFUSAL = Duration.ofSeconds(1);

    private static final Duration KEEP = Duration.ofMinutes(2);

    private final ChainId chain;
    private final StateReader node;
    private final Scripts redis;
    private final AsyncCache<String, Optional<Bytes>> known = Caffeine.newBuilder()
            .maximumSize(20_000)
            .expireAfter(
                    Expiry.<String, Optional<Bytes>>writing((key, found) -> found.isPresent() ? KEEP : KEEP_REFUSAL))
            .buildAsync();

    /** Makes one for a chain's node. */
    public record Factory(Scripts redis) {
        public SharedFingerprints of(ChainId chain, StateReader node) {
            return new SharedFingerprints(chain, node, redis);
        }
    }

    private SharedFingerprints(ChainId chain, StateReader node, Scripts redis) {
        this.chain = chain;
        this.node = node;
        this.redis = redis;
    }

    /** Whether this instance has asked for all of these already. */
    public boolean hasAll(Set<Address> accounts, BlockRef block) {
        return accounts.stream().allMatch(account -> known.getIfPresent(keyOf(account, block)) != null);
    }

    @Override
    public Uni<Optional<Bytes>> fingerprint(Address account, BlockRef block) {
        String key = keyOf(account, block);
        return SharedAnswers.get(
                known,
                key,
                () -> inRedis(key, "")
                        .chain(shared -> shared.isPresent()
                                ? Uni.createFrom().item(shared)
                                : node.fingerprint(account, block)
                                        .call(found -> found.isPresent()
                                                ? inRedis(key, found.get().hex())
                                                : Uni.createFrom().voidItem())));
    }

    @Override
    public Uni<Optional<Map<Address, List<Bytes>>>> accessList(Call call, BlockRef block) {
        return node.accessList(call, block);
    }

    @Override
    public Uni<Boolean> provesStorage(Address account, List<Bytes> slots, BlockRef block) {
        return node.provesStorage(account, slots, block);
    }

    @Override
    public boolean isAnchored() {
        return node.isAnchored();
    }

    @Override
    public Uni<Run> run(Call call, BlockRef block) {
        return node.run(call, block);
    }

    private String keyOf(Address account, BlockRef block) {
        return Keys.fingerprint(chain, block, account, isAnchored());
    }

    private Uni<Optional<Bytes>> inRedis(String key, String toStore) {
        return redis.run(FINGERPRINT, List.of(key), List.of(toStore))
                .map(reply -> Scripts.optional(reply).map(Bytes::fromHex))
                .onFailure(Scripts.FAILURE)
                .recoverWithItem(Optional.empty());
    }
}
