package dev.lintel.protocols.web3url;

import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.site.SiteEvents;
import java.util.List;
import java.util.Set;

/** ERC-7774's one event. */
final class Web3Events implements SiteEvents {
    private static final Signature CLEAR_PATH_CACHE = Signature.parse("ClearPathCache(string[])");

    @Override
    public Set<Bytes> signatures() {
        return Set.of(CLEAR_PATH_CACHE.topic());
    }

    @Override
    public List<String> pathsOf(Log log) {
        return AbiDecoder.tryDecode(CLEAR_PATH_CACHE.parameters(), log.data())
                .map(values -> values.list(0, String.class))
                .orElse(List.of("*"));
    }
}
