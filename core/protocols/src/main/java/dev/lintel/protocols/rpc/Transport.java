package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;

/** Carries a JSON-RPC request or batch to one endpoint and brings back the reply. Fails with {@link RpcException}. */
interface Transport {
    Uni<JsonNode> exchange(JsonNode payload);

    /** See {@code History.announceHeadsTo}. */
    default boolean announceHeadsTo(Runnable listener) {
        return false;
    }
}
