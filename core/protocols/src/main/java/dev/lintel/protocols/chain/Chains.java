package dev.lintel.protocols.chain;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The chains that can be read, each with its node. */
public final class Chains {
    private final Map<ChainId, Node> nodes;

    public Chains(Map<ChainId, ? extends Node> nodes) {
        this.nodes = Map.copyOf(nodes);
    }

    /** The chain with this id or short name. */
    public ChainId named(String idOrShortName) {
        return require(KnownChain.idOf(idOrShortName)
                .orElseThrow(() -> Problem.UNKNOWN_CHAIN.because(
                        Text.quote(idOrShortName) + " is neither a chain id nor a known short name.")));
    }

    /** In the order of their ids as text. */
    public List<ChainId> ids() {
        return nodes.keySet().stream()
                .sorted(Comparator.comparing(ChainId::toString))
                .toList();
    }

    public boolean has(ChainId chain) {
        return nodes.containsKey(chain);
    }

    public ChainId require(ChainId chain) {
        if (!nodes.containsKey(chain)) {
            throw unsupported(chain);
        }
        return chain;
    }

    public Node node(ChainId chain) {
        return requireNonNull(nodes.get(require(chain)));
    }

    private static LintelException unsupported(ChainId chain) {
        return Problem.UNKNOWN_CHAIN.because("Unsupported chain " + chain + ": no RPC endpoint is configured for it.");
    }
}
