package dev.lintel.schemas;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Any event that can be subscribed to, with the few members of its data that decide who gets it and when. */
public record Notice(String id, String type, Routing routing, String json) {
    /** {@code eventId} is that of the event which this one retracts. */
    public record Routing(
            @Nullable ChainId chainId,
            @Nullable Long blockNumber,
            @Nullable Bytes blockHash,
            @Nullable Bytes transactionHash,
            @Nullable Address contract,
            @Nullable Address publisher,
            @Nullable String eventId) {}

    /** The types that come from an ESP registry. */
    public static final Set<String> ROYALTY_TYPES = Set.of(
            EventType.DATA_POINT_REGISTERED.name(), EventType.ROYALTY_PAID.name(), EventType.ROYALTY_COLLECTED.name());

    public static final List<String> TYPES = Stream.concat(
                    ROYALTY_TYPES.stream(),
                    Stream.of(
                            EventType.CACHE_INVALIDATED.name(),
                            EventType.RELAY_UPDATED.name(),
                            EventType.EVENT_RETRACTED.name()))
            .sorted()
            .toList();

    public static Notice of(CloudEvent<?> event) {
        return read(Json.write(event));
    }

    /** Throws {@link IllegalArgumentException} for what is no event. */
    public static Notice read(String json) {
        CloudEvent<Routing> event = Json.readEvent(json, Routing.class);
        return new Notice(event.id(), event.type(), event.data(), json);
    }

    /** Empty for an event that waits for no confirmations, because it is of no transaction. */
    public Optional<BlockRef> block() {
        return routing.blockNumber == null || routing.blockHash == null || routing.transactionHash == null
                ? Optional.empty()
                : Optional.of(new BlockRef(routing.blockNumber, routing.blockHash));
    }

    /** A block that is orphaned and comes back has the same ids again, and a receiver would drop those as repeats. */
    public Notice withTimeInId() {
        ObjectNode event = Json.read(json, ObjectNode.class);
        return read(Json.write(event.put(
                "id", id + ":" + Instant.parse(event.path("time").asText()).toEpochMilli())));
    }
}
