package dev.lintel.functions.relay;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.hosting.SiteContract;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;

/** Lets the relay send writes to sites that have Lintel's own contract. */
@Singleton
class OwnSiteWrites implements SiteWrites {
    @Override
    public String name() {
        return "Lintel";
    }

    @Override
    public boolean isWrite(Bytes calldata) {
        return SiteContract.isWrite(calldata);
    }

    @Override
    public Uni<Boolean> isSite(Node node, Address contract) {
        return new SiteContract(node, contract).exists();
    }
}
