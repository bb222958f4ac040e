package dev.lintel.protocols.site;

import dev.lintel.protocols.chain.SiteId;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * One way of keeping websites on a chain. An implementation has a public constructor with no arguments, keeps no state, and is
 * named in {@code META-INF/services/dev.lintel.protocols.site.SiteProtocol}. The gateway, the pipeline and the Java client know
 * a protocol by this interface alone.
 */
public interface SiteProtocol {
    /** In lower case. The first is the usual one. */
    List<String> schemes();

    GatewayForms forms();

    SiteReader<?, ?> reader(ReadContext context);

    default SiteEvents events() {
        return SiteEvents.NONE;
    }

    /** How the API's callers name a site on a chain that has a name of this protocol's own, and no addresses. */
    default Optional<AccountForm> accountsOn(String chainName) {
        return Optional.empty();
    }

    /** {@code expected} finishes the sentence "it must be". */
    record AccountForm(Function<String, Optional<SiteId>> parser, String expected) {}
}
