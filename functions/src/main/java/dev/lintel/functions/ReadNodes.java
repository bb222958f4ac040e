package dev.lintel.functions;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.rpc.RpcNode;
import java.util.Map;

/** The nodes that requests are answered from. */
public record ReadNodes(Map<ChainId, RpcNode> byChain) {
    public RpcNode of(ChainId chain) {
        return requireNonNull(byChain.get(chain));
    }
}
