package dev.lintel.tests.simulation;

import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.StateReader;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What the model chain's node shows of its state. */
record ModelState(ModelChain chain, Kind kind, Without without) implements StateReader {
    enum Kind {
        SOUND,
        PROOFS_AT_THE_TIP_ONLY,
        CONSTANT_ROOTS,
        NO_ACCESS_LISTS
    }

    @Override
    public Uni<Optional<Map<Address, List<Bytes>>>> accessList(Call call, BlockRef block) {
        Map<Address, List<Bytes>> touched = ModelChain.pageOf(call)
                .filter(page ->
                        without != Without.WHOLE_READ_SET || page.holder().equals(ModelChain.SITE))
                .map(page -> Map.of(
                        page.holder(),
                        page.holder().equals(ModelChain.CLOCK) ? List.<Bytes>of() : List.of(Bytes.EMPTY)))
                .orElse(Map.of());
        return Uni.createFrom().item(Optional.of(touched).filter(any -> kind != Kind.NO_ACCESS_LISTS));
    }

    @Override
    public Uni<Optional<Bytes>> fingerprint(Address account, BlockRef block) {
        ModelChain.Block asked = without == Without.PROOFS_OF_THE_BLOCK ? chain.head() : chain.everMined.get(block);
        String storage = ModelChain.PAGES.stream()
                .filter(page ->
                        page.holder().equals(account) && !account.equals(ModelChain.CLOCK) && !hasConstantRoots())
                .map(page -> asked.values().get(page).toString())
                .collect(joining(" "));
        return Uni.createFrom()
                .item(Optional.of(Bytes.utf8("account " + storage).keccak())
                        .filter(any -> kind != Kind.PROOFS_AT_THE_TIP_ONLY || asked.equals(chain.head())));
    }

    @Override
    public Uni<Boolean> provesStorage(Address account, List<Bytes> slots, BlockRef block) {
        return Uni.createFrom().item(kind != Kind.CONSTANT_ROOTS || without == Without.REAL_ROOTS);
    }

    private boolean hasConstantRoots() {
        return kind == Kind.CONSTANT_ROOTS || without == Without.REAL_ROOTS;
    }
}
