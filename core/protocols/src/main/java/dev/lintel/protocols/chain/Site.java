package dev.lintel.protocols.chain;

/** A contract on a chain. */
public record Site(ChainId chain, Address contract) implements SiteId {
    @Override
    public String account() {
        return contract.hex();
    }

    @Override
    public Site asContract() {
        return this;
    }

    @Override
    public String toString() {
        return contract + ":" + chain;
    }
}
