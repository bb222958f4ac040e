package dev.lintel.functions.wttp;

import dev.lintel.functions.relay.SiteWrites;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.wttp.SiteCalls;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Optional;

/** Lets the relay send WTTP's writes to WTTP sites. */
@Singleton
class WttpWrites implements SiteWrites {
    @Override
    public String name() {
        return "WTTP";
    }

    @Override
    public boolean isWrite(Bytes calldata) {
        return SiteCalls.isWrite(calldata);
    }

    /** Anyone can renounce a role, even one that they lack. */
    @Override
    public boolean isGuardedWrite(Bytes calldata) {
        return isWrite(calldata) && !calldata.startsWith(SiteCalls.RENOUNCE_ROLE.selector());
    }

    @Override
    public Uni<Boolean> isSite(Node node, Address contract) {
        return SiteCalls.registryOf(node, contract).map(Optional::isPresent);
    }
}
