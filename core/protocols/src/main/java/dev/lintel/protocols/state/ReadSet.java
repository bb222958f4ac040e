package dev.lintel.protocols.state;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.StateReader;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The accounts that a page's calls touched. While the fingerprints stay the same, so does the page.
 *
 * @param fingerprints of the accounts that can change. Empty if there is an obstacle
 * @param others the rest. With no obstacle these are contracts of which only the code was used, which cannot change
 * @param culprit the account that an obstacle is in, if it is in one
 */
public record ReadSet(
        Map<Address, Bytes> fingerprints,
        List<Address> others,
        @Nullable Obstacle obstacle,
        @Nullable Address culprit) {
    public static ReadSet blockedBy(Obstacle obstacle) {
        return new ReadSet(Map.of(), List.of(), obstacle, null);
    }

    /** Whether the fingerprints can vouch for the page. */
    public boolean vouches() {
        return obstacle == null;
    }

    /** The same accounts, with an obstacle. */
    public ReadSet but(Obstacle found) {
        return new ReadSet(
                Map.of(),
                Stream.concat(fingerprints.keySet().stream(), others.stream()).toList(),
                found,
                culprit);
    }

    /** False too if a fingerprint cannot be had. */
    public Uni<Boolean> holdsAt(BlockRef block, StateReader state) {
        if (!vouches()) {
            return Uni.createFrom().item(false);
        }
        return ReadTracer.each(fingerprints.keySet(), account -> state.fingerprint(account, block))
                .map(now -> now.entrySet().stream()
                        .allMatch(found ->
                                found.getValue().equals(Optional.ofNullable(fingerprints.get(found.getKey())))));
    }
}
