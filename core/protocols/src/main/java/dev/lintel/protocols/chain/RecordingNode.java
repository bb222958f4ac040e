package dev.lintel.protocols.chain;

import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** Notes each read in a {@link ReadLog}. One that is not pinned to a block rests on more than that block's state. */
record RecordingNode(ChainId chain, Node node, ReadLog log) implements Node {
    @Override
    public Uni<BlockHeader> latest() {
        log.note(ReadLog.Flaw.MORE_THAN_STATE);
        return node.latest();
    }

    @Override
    public Uni<BlockHeader> highest() {
        log.note(ReadLog.Flaw.MORE_THAN_STATE);
        return node.highest();
    }

    @Override
    public Uni<CallResult> call(Call call, BlockTag at) {
        called(List.of(call), at);
        return node.call(call, at);
    }

    @Override
    public <T> Uni<List<T>> callAll(List<Call> calls, BlockTag at, Check<T> check) {
        called(calls, at);
        return node.callAll(calls, at, check);
    }

    @Override
    public Uni<Bytes> code(Address account, BlockTag at) {
        read(account, List.of(), at);
        return node.code(account, at);
    }

    @Override
    public Uni<Optional<Bytes>> codeIfOffered(Address account, BlockTag at) {
        read(account, List.of(), at);
        return node.codeIfOffered(account, at);
    }

    @Override
    public Uni<Bytes> storage(Address account, Bytes slot, BlockTag at) {
        read(account, List.of(slot), at);
        return node.storage(account, slot, at);
    }

    @Override
    public Uni<Optional<Bytes>> storageIfOffered(Address account, Bytes slot, BlockTag at) {
        read(account, List.of(slot), at);
        return node.storageIfOffered(account, slot, at);
    }

    private void called(List<Call> calls, BlockTag at) {
        noteUnlessPinned(at);
        calls.forEach(call -> log.called(chain, call));
    }

    private void read(Address account, List<Bytes> slots, BlockTag at) {
        noteUnlessPinned(at);
        log.read(chain, account, slots);
    }

    private void noteUnlessPinned(BlockTag at) {
        if (!(at instanceof BlockRef block) || block.hash().isEmpty()) {
            log.note(ReadLog.Flaw.MORE_THAN_STATE);
        }
    }
}
