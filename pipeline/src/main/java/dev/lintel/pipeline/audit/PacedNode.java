package dev.lintel.pipeline.audit;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.StateReader;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A node of which each question waits for its turn. */
record PacedNode(Node node, CallPace pace) implements Node, StateReader {
    @Override
    public StateReader state() {
        return this;
    }

    @Override
    public boolean isAnchored() {
        return node.state().isAnchored();
    }

    @Override
    public Uni<Run> run(Call call, BlockRef block) {
        return pace.run(1, () -> node.state().run(call, block));
    }

    @Override
    public Uni<BlockHeader> latest() {
        return pace.run(1, node::latest);
    }

    @Override
    public Uni<BlockRef> blockToRead() {
        return pace.run(1, node::blockToRead);
    }

    @Override
    public Uni<BlockHeader> highest() {
        return pace.run(1, node::highest);
    }

    @Override
    public Uni<CallResult> call(Call call, BlockTag at) {
        return pace.run(1, () -> node.call(call, at));
    }

    @Override
    public <T> Uni<List<T>> callAll(List<Call> calls, BlockTag at, Check<T> check) {
        return pace.run(calls.size(), () -> node.callAll(calls, at, check));
    }

    @Override
    public Uni<Bytes> code(Address account, BlockTag at) {
        return pace.run(1, () -> node.code(account, at));
    }

    @Override
    public Uni<Optional<Bytes>> codeIfOffered(Address account, BlockTag at) {
        return pace.run(1, () -> node.codeIfOffered(account, at));
    }

    @Override
    public Uni<Bytes> storage(Address account, Bytes slot, BlockTag at) {
        return pace.run(1, () -> node.storage(account, slot, at));
    }

    @Override
    public Uni<Optional<Bytes>> storageIfOffered(Address account, Bytes slot, BlockTag at) {
        return pace.run(1, () -> node.storageIfOffered(account, slot, at));
    }

    @Override
    public Uni<Optional<Map<Address, List<Bytes>>>> accessList(Call call, BlockRef block) {
        return pace.run(1, () -> node.state().accessList(call, block));
    }

    @Override
    public Uni<Optional<Bytes>> fingerprint(Address account, BlockRef block) {
        return pace.run(1, () -> node.state().fingerprint(account, block));
    }

    @Override
    public Uni<Boolean> provesStorage(Address account, List<Bytes> slots, BlockRef block) {
        return pace.run(1, () -> node.state().provesStorage(account, slots, block));
    }
}
