package dev.lintel.protocols.web4;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.resource.AccountSource;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.runtime.Parties;
import io.smallrye.mutiny.Uni;
import java.util.Map;
import java.util.Optional;

/** One page of a web4 app, as one viewer sees it. */
public record Web4Source(Web4Protocol protocol, Web4Url url, Optional<AccountId> viewer) implements AccountSource {
    /**
     * The contract that stands for an app.
     *
     * @deprecated An app is named by its account. Use {@link AccountId#asContract} where only an address fits.
     */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public static Site siteOf(AccountId app) {
        return app.asContract();
    }

    @Override
    public AccountId id() {
        return url.account();
    }

    @Override
    public String key() {
        return "web4:" + viewer.map(AccountId::text).orElse("") + ":"
                + url.target().raw();
    }

    @Override
    public CachePath path() {
        return CachePath.of(url.target());
    }

    @Override
    public boolean isFollowed() {
        return false;
    }

    @Override
    public Uni<Resource> read(Snapshot snapshot) {
        return Parties.with(parties -> new PageLoader(protocol, site(), snapshot::now, parties).run(url, viewer));
    }

    /** The method and the arguments of the first call that reading it makes. */
    public Map.Entry<String, Bytes> firstCall() {
        return url.method()
                .map(method -> Map.entry(method.name(), ViewCalls.arguments(url)))
                .orElseGet(() -> Map.entry(PageLoader.ENTRY, PageLoader.arguments(url, viewer, Optional.empty())));
    }
}
