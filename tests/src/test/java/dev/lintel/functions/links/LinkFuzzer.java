package dev.lintel.functions.links;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.tests.fuzz.Fuzzing;
import java.util.List;
import java.util.Optional;

/** The lines are a page's content type, its content security policy, and then its body. No page may be refused. */
public final class LinkFuzzer {
    private LinkFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        List<Bytes> fields = Fuzzing.fields(Fuzzing.stretch(input, 1 << 16), 3);
        String type = fields.get(0).text();
        Bytes body = fields.get(2);
        GatewayLinks links = new GatewayLinks("gateway.test", body.size() % 2 == 1);
        boolean withScript = ContentPolicy.allowsInline(fields.get(1).text());
        if (Rewriter.Kind.of(type).isPresent()) {
            new Rewriter(new GatewayView(links, "gateway.test", List.of(ChainId.MAINNET), Optional.empty()), withScript)
                    .rewrite(
                            Headers.of("Content-Type", type)
                                    .with(
                                            "Content-Security-Policy",
                                            fields.get(1).text()),
                            body);
        } else {
            // As a Location or a Link header.
            links.rewrite(body.text());
            PinnedLinks.inHeader(body.text(), links);
        }
    }
}
