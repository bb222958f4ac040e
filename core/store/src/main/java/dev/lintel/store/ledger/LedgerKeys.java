package dev.lintel.store.ledger;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.util.List;

/** The keys of one registry's ledger. None has a TTL. */
record LedgerKeys(Site registry) {
    private static final Script PAGE = Script.of(LedgerKeys.class, "page.lua");

    String state() {
        return key("state");
    }

    String outbox() {
        return key("outbox");
    }

    String entries() {
        return key("entries");
    }

    String orphaned() {
        return key("orphaned");
    }

    String all() {
        return key("all");
    }

    String subject(Bytes subject) {
        return key("subject:" + subject);
    }

    String totals(Address account) {
        return key(account + ":totals");
    }

    String payments(Address account) {
        return key(account + ":payments");
    }

    String byPoint(Address account) {
        return key(account + ":points");
    }

    String byDay(Address account) {
        return key(account + ":days");
    }

    /** The entries of an index that lie before a position, newest first. */
    Uni<List<LedgerEntry>> page(Scripts redis, String index, long before, int limit) {
        return redis.run(PAGE, List.of(index, entries()), List.of(before, limit))
                .map(reply -> reply.stream()
                        .map(json -> Json.read(json.toString(), LedgerEntry.class))
                        .toList());
    }

    private String key(String name) {
        return Keys.ledger(registry) + name;
    }
}
