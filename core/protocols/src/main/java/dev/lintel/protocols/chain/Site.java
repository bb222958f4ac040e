package dev.lintel.protocols.chain;

/** A contract on a chain. */
public record Site(ChainId chain, Address contract) {
    @Override
    public String toString() {
        return contract + ":" + chain;
    }
}
