package dev.lintel.store.redis;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.SiteId;

/**
 * The name of every key, or the prefix of a family of them. {@code v1} is the version of the stored format. Keys that one script uses together share a
 * hash tag, the part in braces, which keeps them on one node of a cluster.
 */
public final class Keys {
    private static final String ROOT = "lintel:v1:";

    public static final String FEED = ROOT + "{feed}:stream";
    /** The prefix of the keys that {@code queue.lua} lists. */
    public static final String WEBHOOKS = ROOT + "{hooks}:";

    /** The prefix of the keys that {@code relay/keys.lua} lists. */
    public static final String RELAY = ROOT + "{relay}:";

    /** A channel, on which each message is the key of a chain's state. */
    public static final String NEWS = ROOT + "news";

    public static final String WANTED_CHAINS = ROOT + "{wanted}";

    public static final String KEPT_CHAINS = WANTED_CHAINS + ":kept";

    private Keys() {}

    public static String state(ChainId chain) {
        return of(chain) + "state";
    }

    /** Followed by a contract's address, this names the record of what was cleared on it. */
    public static String marksPrefix(ChainId chain) {
        return of(chain) + "marks:";
    }

    /** What is asked of a site is hashed, so that no text of a user's ever becomes part of a key. */
    public static String page(SiteId site, String resource) {
        return of(site.chain()) + "page:" + site.asContract().contract() + ":" + digest(resource);
    }

    /** What an account's fingerprint is at a block, which never changes. One that rests on a node's word is kept apart. */
    public static String fingerprint(ChainId chain, BlockRef block, Address account, boolean anchored) {
        return of(chain) + (anchored ? "proven:" : "fingerprint:") + block.hash() + ":" + account;
    }

    /** The prefix of the keys that {@code audits.lua} lists. */
    public static String auditsPrefix(ChainId chain) {
        return of(chain) + "audits:";
    }

    public static String cursor(ChainId chain) {
        return of(chain) + "cursor";
    }

    public static String trail(ChainId chain) {
        return of(chain) + "trail";
    }

    public static String busyTrail(ChainId chain) {
        return trail(chain) + ":busy";
    }

    public static String follower(ChainId chain) {
        return of(chain) + "follower";
    }

    /** The prefix of the keys of one registry's ledger. */
    public static String ledger(Site registry) {
        return of(registry.chain()) + "ledger:" + registry.contract() + ":";
    }

    /** A hash of the sponsor's {@code books}, their {@code version}, and the operation of each payment that is not final. */
    public static String sponsor(ChainId chain) {
        return of(chain) + "sponsor";
    }

    public static String signIn(String kind, String secret) {
        return ROOT + "{" + kind + ":" + digest(secret) + "}";
    }

    public static String feedReceipt(String batch) {
        return ROOT + "{feed}:receipt:" + digest(batch);
    }

    private static String of(ChainId chain) {
        return ROOT + "{" + chain + "}:";
    }

    /** Stands for a client's address among the shares of a budget. */
    public static String client(String address) {
        return digest(address).substring(0, 32);
    }

    private static String digest(String text) {
        return Bytes.utf8(text).sha256().hex().substring(2);
    }
}
