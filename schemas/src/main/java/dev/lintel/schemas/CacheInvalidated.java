package dev.lintel.schemas;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.reuse.PathPattern;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Pages that are no longer current.
 *
 * @param contract null when every site on the chain is meant
 * @param paths as ERC-7774 writes them, wildcards included
 * @param blockNumber null only for a purge on a chain that is not being followed, as is {@code blockHash}
 */
public record CacheInvalidated(
        ChainId chainId,
        @Nullable Long blockNumber,
        @Nullable Bytes blockHash,
        @Nullable Bytes transactionHash,
        @Nullable Address contract,
        List<String> paths,
        Reason reason) {
    public static final List<String> ALL_PATHS = List.of("*");

    public enum Reason {
        /** The contract emitted {@code ClearPathCache}. */
        EVENT,
        /** The contract is a proxy, and was upgraded. */
        UPGRADE,
        /** The block that held the change was orphaned, so the change is undone. */
        REORG,
        /** The operator asked for it. */
        PURGE,
        /** Events may have been missed, so nothing from before is trusted. */
        RESET,
        /** The page changed and no event said so, or the block of such a change was orphaned. */
        STATE;

        @JsonValue
        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public CacheInvalidated {
        requireNonNull(chainId, "chainId");
        requireNonNull(reason, "reason");
        paths = List.copyOf(paths);
    }

    /** The paths that count, in the form that the cache matches. */
    public List<PathPattern> patterns() {
        return paths.stream().map(PathPattern::readingsOf).flatMap(List::stream).toList();
    }
}
