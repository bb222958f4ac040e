package dev.lintel.store.ledger;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Site;
import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The reader's side of every ledger. */
public final class Accounts {
    private static final Script TOTALS = Script.of(Accounts.class, "totals.lua");
    private static final Script SUMS = Script.of(Accounts.class, "sums.lua");

    private final Scripts redis;

    /** An account's totals in wei, and the position of the ledger at that moment. */
    public record Totals(BigInteger royalties, BigInteger fees, BigInteger collected, Optional<LedgerState> state) {}

    /** A page. {@code next} is the cursor for the one after it. */
    public record Paged<T>(T items, Optional<String> next) {}

    public Accounts(Scripts redis) {
        this.redis = redis;
    }

    /** Gives the writer's side of one ledger. */
    public LedgerStore ledgerOf(Site registry) {
        return new LedgerStore(redis, registry);
    }

    public Uni<Totals> totals(Site registry, Address account) {
        LedgerKeys keys = new LedgerKeys(registry);
        return redis.run(TOTALS, List.of(keys.totals(account), keys.state()), List.of())
                .map(reply -> new Totals(
                        wei(reply.get(0)),
                        wei(reply.get(1)),
                        wei(reply.get(2)),
                        Scripts.optional(reply.get(3)).map(json -> Json.read(json, LedgerState.class))));
    }

    /** The payments that an account earned something by, newest first. */
    public Uni<Paged<List<LedgerEntry>>> payments(Site registry, Address account, Optional<Long> after, int limit) {
        LedgerKeys keys = new LedgerKeys(registry);
        return ledgerOf(registry)
                .page(keys.payments(account), after.orElse(Long.MAX_VALUE), limit + 1)
                .map(found -> found.size() <= limit
                        ? new Paged<>(found, Optional.empty())
                        : new Paged<>(
                                found.subList(0, limit),
                                Optional.of(Long.toString(found.get(limit - 1).position()))));
    }

    public Uni<Paged<Map<String, BigInteger>>> earnedByPoint(Site registry, Address account, Optional<Long> after) {
        return sums(new LedgerKeys(registry).byPoint(account), after);
    }

    public Uni<Paged<Map<String, BigInteger>>> earnedByDay(Site registry, Address account, Optional<Long> after) {
        return sums(new LedgerKeys(registry).byDay(account), after);
    }

    private Uni<Paged<Map<String, BigInteger>>> sums(String key, Optional<Long> after) {
        return redis.run(SUMS, List.of(key), List.of(after.orElse(0L))).map(reply -> {
            Map<String, BigInteger> sums = new TreeMap<>();
            for (int i = 0; i < reply.get(1).size(); i += 2) {
                sums.put(reply.get(1).get(i).toString(), wei(reply.get(1).get(i + 1)));
            }
            return new Paged<>(sums, Optional.of(reply.get(0).toString()).filter(cursor -> !cursor.equals("0")));
        });
    }

    private static BigInteger wei(Response text) {
        return new BigInteger(text.toString());
    }
}
