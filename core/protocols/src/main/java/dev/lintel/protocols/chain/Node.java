package dev.lintel.protocols.chain;

import io.smallrye.mutiny.Uni;

/** The state of one chain. Failures are {@code LintelException}s. */
public interface Node {
    Uni<BlockHeader> latest();

    /** The highest block that any endpoint has. */
    Uni<BlockHeader> highest();

    Uni<CallResult> call(Call call, BlockTag at);

    Uni<Bytes> code(Address account, BlockTag at);

    Uni<Bytes> storage(Address account, Bytes slot, BlockTag at);
}
