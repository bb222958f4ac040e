package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.near.Network;
import java.util.function.BiFunction;

/**
 * What the JSON-RPC of one kind of chain has of its own.
 *
 * @param subject names the chain in a sentence
 * @param errors reads the {@code error} member of a reply
 */
record Dialect(
        ChainId chain, String subject, boolean hasChainId, BiFunction<JsonNode, EndpointUrl, RpcException> errors) {
    static Dialect ethereum(ChainId chain) {
        return new Dialect(chain, "chain " + chain, true, Faults::ofError);
    }

    static Dialect near(Network network) {
        return new Dialect(network.chain(), "NEAR " + network.word(), false, NearFaults::ofError);
    }
}
