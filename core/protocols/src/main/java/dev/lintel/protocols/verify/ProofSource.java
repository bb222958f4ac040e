package dev.lintel.protocols.verify;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Where the preimages of a chain's hashes are fetched from. It is not trusted. */
public interface ProofSource {
    /** One account's proof, with those of some of its slots, and perhaps its code. */
    record Account(Address address, List<Bytes> slots, boolean withCode) {}

    /** What is asked for at once. {@code headers} are heights. */
    record Order(List<Account> accounts, List<Long> headers) {}

    /** Gives {@code check} the trie nodes, code and headers that came, off the event loop. If it gives nothing, another endpoint is asked. */
    <T> Uni<T> fetch(Order order, BlockRef block, Function<List<Bytes>, Optional<T>> check);

    /** What a call may touch. It only saves round trips. */
    Uni<Optional<Map<Address, List<Bytes>>>> hint(Call call, BlockRef block);
}
