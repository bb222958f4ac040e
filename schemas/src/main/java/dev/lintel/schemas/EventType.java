package dev.lintel.schemas;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.ChainId;
import java.time.Instant;
import java.util.Optional;

/** A kind of event: its name on the wire, and the record that its data is. */
public final class EventType<T> {
    public static final EventType<ChainObserved> CHAIN_OBSERVED =
            new EventType<>("chain.observed", ChainObserved.class);
    public static final EventType<ChainAdvanced> CHAIN_ADVANCED =
            new EventType<>("chain.advanced", ChainAdvanced.class);
    public static final EventType<CacheInvalidated> CACHE_INVALIDATED =
            new EventType<>("cache.invalidated", CacheInvalidated.class);

    public static final EventType<DataPointRegistered> DATA_POINT_REGISTERED =
            new EventType<>("datapoint.registered", DataPointRegistered.class);
    public static final EventType<RoyaltyPaid> ROYALTY_PAID = new EventType<>("royalty.paid", RoyaltyPaid.class);
    public static final EventType<RoyaltyCollected> ROYALTY_COLLECTED =
            new EventType<>("royalty.collected", RoyaltyCollected.class);
    public static final EventType<RelayUpdated> RELAY_UPDATED = new EventType<>("relay.updated", RelayUpdated.class);
    public static final EventType<EventRetracted> EVENT_RETRACTED =
            new EventType<>("event.retracted", EventRetracted.class);
    public static final EventType<JsonNode> WEBHOOK_TEST = new EventType<>("webhook.test", JsonNode.class);

    private final String name;
    private final Class<T> data;

    private EventType(String name, Class<T> data) {
        this.name = name;
        this.data = data;
    }

    public String name() {
        return name;
    }

    public CloudEvent<T> create(String id, ChainId chain, Instant time, T content) {
        return create(id, "urn:lintel:chain:" + chain, time, content);
    }

    /** An event of the gateway's own, from no chain. */
    public CloudEvent<T> create(String id, Instant time, T content) {
        return create(id, "urn:lintel:gateway", time, content);
    }

    private CloudEvent<T> create(String id, String source, Instant time, T content) {
        return new CloudEvent<>("1.0", id, source, name, time.toString(), "application/json", schema(), content);
    }

    /** The type of an event. Throws {@link IllegalArgumentException} for what is no event. */
    public static String nameIn(String json) {
        return Json.readEvent(json, JsonNode.class).type();
    }

    /** Empty for an event of another type. Throws {@link IllegalArgumentException} for what is no event, or a broken one. */
    public Optional<CloudEvent<T>> read(String json) {
        CloudEvent<JsonNode> envelope = Json.readEvent(json, JsonNode.class);
        if (!envelope.type().equals(name)) {
            return Optional.empty();
        }
        if (!schema().equals(envelope.dataschema())) {
            throw new IllegalArgumentException("the data is not in the format " + schema());
        }
        return Optional.of(Json.readEvent(json, data));
    }

    private String schema() {
        return "urn:lintel:schema:" + name + ":1";
    }
}
