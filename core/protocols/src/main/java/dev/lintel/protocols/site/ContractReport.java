package dev.lintel.protocols.site;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.names.Names;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The part of an inspection that every site with a contract has. */
public record ContractReport(@Nullable Name name, ChainId chainId, Address contract, long blockNumber) {
    /** {@code chainId} is where the name was looked up. */
    public record Name(String name, String service, ChainId chainId) {}

    public static ContractReport of(Site site, Optional<Names.Resolved> name, long blockNumber) {
        return new ContractReport(
                name.map(it -> new Name(it.name(), it.service(), it.chain())).orElse(null),
                site.chain(),
                site.contract(),
                blockNumber);
    }
}
