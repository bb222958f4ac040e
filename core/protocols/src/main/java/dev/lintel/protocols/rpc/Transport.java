package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.runtime.Parties;
import io.vertx.core.Promise;
import java.util.function.Consumer;

/** Carries a JSON-RPC request or batch to one endpoint and brings back the reply. Fails with {@link RpcException}. */
interface Transport {
    /** Whoever fails {@code reply} gives the request up. */
    void exchange(JsonNode payload, Parties parties, Promise<JsonNode> reply);

    /** See {@code History.announceHeadsTo}. The listener is given each header. */
    default boolean announceHeadsTo(Consumer<JsonNode> listener) {
        return false;
    }
}
