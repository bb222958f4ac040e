package dev.lintel.store.webhooks;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.schemas.Json;
import dev.lintel.schemas.Notice;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Keeps subscriptions. A secret goes in here and comes out only to the deliverer. */
public final class Subscriptions {
    private static final Script SAVE = Hooks.script("save.lua");
    private static final Script GET = Hooks.script("get.lua");
    private static final Script LIST = Hooks.script("list.lua");
    private static final Script DELETE = Hooks.script("delete.lua");
    private static final Script ROTATE = Hooks.script("rotate.lua");
    private static final Script HISTORY = Hooks.script("history.lua");
    private static final Script CHAINS = Hooks.script("chains.lua");

    private static final String ANY_CHAIN = "any";

    private final Hooks hooks;

    /** {@code status} is active, paused or disabled, and {@code reason} says why it was disabled. */
    public record Stored(Subscription subscription, String status, Optional<String> reason) {}

    /** One event's way to one subscriber. {@code answers} is the JSON of the last attempts, oldest first. */
    public record Delivery(
            long sequence,
            String eventId,
            String type,
            String status,
            long attempts,
            Instant createdAt,
            Optional<Instant> nextAttemptAt,
            List<JsonNode> answers) {}

    public Subscriptions(Scripts redis) {
        this.hooks = new Hooks(redis);
    }

    /** It is made unless it has an owner and the quota refuses it. */
    public Uni<Quota.Verdict> create(Subscription subscription, String secret, Quota quota) {
        return save(subscription, "active", secret, quota).map(code -> switch (code) {
            case -1 -> Quota.Verdict.OWNER_HAS_MOST;
            case -2 -> Quota.Verdict.NO_ROOM;
            case -3 -> Quota.Verdict.NO_ROOM_UNPROVEN;
            default -> Quota.Verdict.GRANTED;
        });
    }

    /** Says whether it still exists. With no status given, that is left as it is. */
    public Uni<Boolean> update(Subscription subscription, Optional<String> status) {
        return save(subscription, status.orElse(""), "", Quota.NONE).map(code -> code == 1);
    }

    public Uni<Optional<Stored>> get(String id) {
        return hooks.run(GET, id).map(reply -> reply.size() == 0 ? Optional.empty() : Optional.of(stored(reply)));
    }

    /** In order of id, from after a given one: an owner's, or all. */
    public Uni<List<Stored>> list(Optional<Address> owner, String after, int limit) {
        return hooks.run(LIST, owner.map(Address::hex).orElse("all"), after, limit)
                .map(reply -> reply.stream().map(Subscriptions::stored).toList());
    }

    /** Its history goes a part at a time, so that Redis is not held up. */
    public Uni<Void> delete(String id) {
        return Multi.createBy()
                .repeating()
                .uni(() -> hooks.run(DELETE, id))
                .whilst(left -> left.toLong() > 0)
                .onItem()
                .ignoreAsUni();
    }

    /** Until the overlap ends, deliveries are signed with the old secret as well. */
    public Uni<Void> rotate(String id, String secret, Duration overlap) {
        return hooks.run(ROTATE, id, secret, overlap.toMillis()).replaceWithVoid();
    }

    /** Newest first, from before a sequence number. */
    public Uni<List<Delivery>> deliveries(String id, long before, int limit) {
        return hooks.run(HISTORY, id, before, limit)
                .map(reply -> reply.stream()
                        .map(row -> new Delivery(
                                row.get(0).toLong(),
                                row.get(1).toString(),
                                row.get(2).toString(),
                                row.get(3).toString(),
                                row.get(4).toLong(),
                                Instant.ofEpochMilli(row.get(5).toLong()),
                                Scripts.optional(row.get(6)).map(at -> Instant.ofEpochMilli(Long.parseLong(at))),
                                row.get(7)
                                        .toString()
                                        .lines()
                                        .map(json -> Json.read(json, JsonNode.class))
                                        .toList()))
                        .toList());
    }

    /** The chains that some subscription names. One to royalties that names none counts for each that has a registry. */
    public Uni<List<ChainId>> chains(List<ChainId> withRegistry) {
        return hooks.run(CHAINS)
                .map(reply -> reply.stream()
                        .flatMap(id -> id.toString().equals(ANY_CHAIN)
                                ? withRegistry.stream()
                                : ChainId.tryParse(id.toString()).stream())
                        .distinct()
                        .toList());
    }

    private Uni<Integer> save(Subscription subscription, String status, String secret, Quota quota) {
        return hooks.run(
                        SAVE,
                        Json.write(subscription),
                        Json.write(subscription.listings()),
                        Objects.toString(
                                subscription.chainId(),
                                subscription.types().stream().anyMatch(Notice.ROYALTY_TYPES::contains)
                                        ? ANY_CHAIN
                                        : ""),
                        status,
                        secret,
                        Json.write(new Quota(quota.each(), quota.all(), Keys.client(quota.client()), quota.proven())))
                .map(Response::toInteger);
    }

    private static Stored stored(Response row) {
        return new Stored(
                Json.read(row.get(0).toString(), Subscription.class),
                row.get(1).toString(),
                Scripts.optional(row.get(2)));
    }
}
