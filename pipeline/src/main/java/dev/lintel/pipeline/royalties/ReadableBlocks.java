package dev.lintel.pipeline.royalties;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.Predicate;

/** Finds out which blocks a node will give by asking it, since providers refuse in any words. */
final class ReadableBlocks {
    /** A failure of the node, as against one of Redis or Kafka. */
    static final Predicate<Throwable> REFUSAL = Scripts.FAILURE.negate().and(LintelException::isOutage);

    private final LongFunction<Uni<Boolean>> read;

    /** {@code read} asks for what is needed of one block, and says whether it came. */
    ReadableBlocks(LongFunction<Uni<Boolean>> read) {
        this.read = read;
    }

    Uni<Boolean> test(long block) {
        return read.apply(block).onFailure(REFUSAL).recoverWithItem(false);
    }

    /** The first block that can be read after one that cannot. Empty if not even the last one can. */
    Uni<Optional<Long>> firstAfter(long refused, long last) {
        if (last <= refused) {
            return Uni.createFrom().item(Optional.empty());
        }
        return test(refused + 1)
                .chain(next -> next
                        ? Uni.createFrom().item(Optional.of(refused + 1))
                        : test(last)
                                .chain(any -> any
                                        ? between(refused + 1, last).map(Optional::of)
                                        : Uni.createFrom().item(Optional.empty())));
    }

    private Uni<Long> between(long refused, long given) {
        long middle = (refused + given) / 2;
        return given - refused <= 1
                ? Uni.createFrom().item(given)
                : test(middle).chain(readable -> readable ? between(refused, middle) : between(middle, given));
    }
}
