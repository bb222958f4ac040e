package dev.lintel.protocols.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.lintel.protocols.chain.Bytes;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;

class TrieProofTest {
    /** A node chooses the root too, so it can make any bytes the first step of a proof. */
    @Property(seed = "1", tries = 5000)
    void anyNodeGivesAResultOrARefusal(@ForAll @Size(max = 54) byte[] members) {
        Bytes node =
                Bytes.concat(List.of(Bytes.wrap(new byte[] {(byte) (0xc0 + members.length)}), Bytes.wrap(members)));

        Throwable failure = catchThrowable(() ->
                TrieProof.valueOf(node.keccak(), Bytes.EMPTY, List.of(node)).map(TrieProof::storageRootOf));

        assertThat(Optional.ofNullable(failure).filter(it -> !(it instanceof IllegalArgumentException)))
                .isEmpty();
    }
}
