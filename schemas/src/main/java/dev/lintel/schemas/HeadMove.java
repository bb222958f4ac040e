package dev.lintel.schemas;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.BlockRef;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the follower's position changed. Each move names the head that it starts from, so a consumer can tell a move that
 * connects from a duplicate and from a gap.
 *
 * @param previous the head before the move; null when the follower starts afresh
 * @param base the newest block that the old and the new branch share, which is {@code previous} but for a reorg
 * @param observedAt when the node was asked for its head, in milliseconds by Redis's clock
 * @param level whether {@code head} was the node's own head then, and not a step on the way to it
 */
public record HeadMove(
        @Nullable BlockRef previous, @Nullable BlockRef base, BlockRef head, long observedAt, boolean level) {
    public HeadMove {
        requireNonNull(requireNonNull(head, "head").hash(), "head.hash");
        if ((previous == null) != (base == null)) {
            throw new IllegalArgumentException("previous and base come together");
        }
        Stream.of(previous, base).filter(Objects::nonNull).forEach(block -> requireNonNull(block.hash(), "hash"));
    }

    /** Whether all that this says is that the head is still the same. */
    public boolean standsStill() {
        return head.equals(previous);
    }
}
