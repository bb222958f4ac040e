package dev.lintel.protocols.wttp;

import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.resource.UrlParts;
import java.util.stream.Stream;

/**
 * A {@code wttp://} URL. A site has no use for a query, so it is dropped with the fragment.
 *
 * @param path decoded, as sites store it
 */
public record WttpUrl(String host, ChainId chain, String path) {
    /** As in npm {@code @wttp/core}. */
    public static final ChainId DEFAULT_CHAIN = ChainId.of(137);

    static WttpUrl of(UrlParts parts, Chains chains) {
        if (!parts.scheme().equals("wttp") || parts.userinfo().isPresent()) {
            throw Problem.BAD_URL.because("A WTTP URL has the form wttp://site[:chain]/path.");
        }
        String path = parts.path().path();
        return new WttpUrl(
                parts.host(),
                parts.chain().map(chains::named).orElse(DEFAULT_CHAIN),
                path.isEmpty() ? "/" : Percent.decode(path));
    }

    @Override
    public String toString() {
        return "wttp://" + Percent.encode(host) + ":" + chain
                + Stream.of(path.split("/", -1)).map(Percent::encode).collect(joining("/"));
    }
}
