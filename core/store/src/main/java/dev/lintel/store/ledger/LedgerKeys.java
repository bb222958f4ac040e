package dev.lintel.store.ledger;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.store.redis.Keys;

/** The keys of one registry's ledger. None has a TTL. */
record LedgerKeys(Site registry) {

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

    private String key(String name) {
        return Keys.ledger(registry) + name;
    }
}
