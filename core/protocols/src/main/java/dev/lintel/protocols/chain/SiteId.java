package dev.lintel.protocols.chain;

/** A site, by the name that its own chain knows it by. That is an address for a {@link Site}, and need not be one. */
public interface SiteId {
    /** The number under which the chain is known in the cache and in metrics. */
    ChainId chain();

    /** How responses and the API name the chain. */
    default String chainName() {
        return chain().toString();
    }

    String account();

    /**
     * Stands for the site where a released format has room only for an address: in stored keys, in surrogate keys, and in the
     * {@code contract} field of events.
     */
    default Site asContract() {
        return new Site(chain(), Address.ofWord(Bytes.utf8(account()).keccak()));
    }
}
