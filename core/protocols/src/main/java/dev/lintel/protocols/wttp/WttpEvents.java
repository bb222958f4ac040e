package dev.lintel.protocols.wttp;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.site.SiteEvents;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says which paths a site's own events change. WTTP has no ERC-7774, so these stand in for it. */
public final class WttpEvents implements SiteEvents {
    private static final List<String> WHOLE_SITE = List.of("*");
    private static final TupleType<?> PATH = TupleType.parse("(string)");

    /** It names a header by its hash. Only the default one, at zero, can change; the others are written anew. */
    private static final Bytes HEADER_UPDATED =
            Signature.parse("HeaderUpdated(bytes32)").topic();

    /** A change of roles can open or close any path. The last is a forwarder's change of target. */
    private static final Set<Bytes> SITE_EVENTS = Stream.of(
                    "RoleGranted(bytes32,address,address)",
                    "RoleRevoked(bytes32,address,address)",
                    "RoleAdminChanged(bytes32,bytes32,bytes32)",
                    "SiteAdminChanged(bytes32,bytes32)",
                    "RedirectConfigUpdated(string,uint16)")
            .map(event -> Signature.parse(event).topic())
            .collect(Collectors.toSet());

    private final Set<Bytes> pathEvents;

    public WttpEvents(List<Generation> generations) {
        pathEvents = generations.stream()
                .flatMap(generation -> generation.pathEvents().stream())
                .map(Signature::topic)
                .collect(Collectors.toSet());
    }

    @Override
    public Set<Bytes> signatures() {
        return Stream.of(pathEvents, SITE_EVENTS, Set.of(HEADER_UPDATED))
                .flatMap(Set::stream)
                .collect(Collectors.toSet());
    }

    /** As ERC-7774 writes them. An event that cannot be read changes everything, and so does one for WTTP 2's default, "*". */
    @Override
    public List<String> pathsOf(Log log) {
        if (log.signature().equals(HEADER_UPDATED)) {
            return log.data().unsigned().signum() == 0 ? WHOLE_SITE : List.of();
        }
        return Optional.of(log)
                .filter(it -> pathEvents.contains(it.signature()))
                .flatMap(it -> AbiDecoder.tryDecode(PATH, it.data()))
                .map(values -> values.string(0))
                .filter(path -> !path.equals("*"))
                .map(WttpPaths::changedWith)
                .orElse(WHOLE_SITE);
    }
}
