package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.outbound.Exchange;
import java.util.function.BiFunction;

/**
 * What the JSON-RPC of one kind of chain has of its own.
 *
 * @param subject names the chain in a sentence
 * @param bareErrors reads an HTTP answer that is not JSON-RPC, given whether the request was a batch
 */
record Dialect(
        ChainId chain,
        String subject,
        boolean hasChainId,
        Errors errors,
        BiFunction<Exchange.Reply, Boolean, RpcException> bareErrors) {
    /** Reads the member of a reply that says why a method was refused. */
    interface Errors {
        RpcException read(String method, JsonNode error, EndpointUrl source);
    }

    /** What any node of this kind answers. */
    ObjectNode leastRequest() {
        return hasChainId ? Wire.emptyCall("latest") : Wire.request("status");
    }

    static Dialect ethereum(ChainId chain) {
        return new Dialect(
                chain,
                "chain " + chain,
                true,
                Faults::ofError,
                (reply, batch) -> Faults.ofBareStatus(reply.status(), batch));
    }

    static Dialect near(Network network) {
        return new Dialect(
                network.chain(),
                "NEAR " + network.word(),
                false,
                (method, error, source) -> NearFaults.ofError(error, source),
                (reply, batch) -> NearFaults.ofBare(reply));
    }
}
