package dev.lintel.functions.relay;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.rpc.RpcNode;
import java.util.Map;

/** The nodes that pages are read from, with the calls that the relay needs besides. */
public record RelayNodes(Map<ChainId, RpcNode> byChain) {
    public RpcNode of(ChainId chain) {
        return requireNonNull(byChain.get(chain));
    }
}
