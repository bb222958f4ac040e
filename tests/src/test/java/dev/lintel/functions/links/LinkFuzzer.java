package dev.lintel.functions.links;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.fuzz.Fuzzing;
import java.util.List;

/** The lines are a page's content type, its content security policy, and then its body. No page may be refused. */
public final class LinkFuzzer {
    private LinkFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        List<Bytes> fields = Fuzzing.fields(Fuzzing.stretch(input, 1 << 16), 3);
        String type = fields.get(0).text();
        Bytes body = fields.get(2);
        GatewayLinks links = new GatewayLinks("gateway.test", body.size() % 2 == 1);
        boolean withScript = ScriptPolicy.allowsInline(fields.get(1).text());
        if (Rewriter.Kind.of(type).isPresent()) {
            new Rewriter(links, withScript).rewrite(type, body);
        } else {
            // As the Location of a redirect.
            links.rewrite(body.text());
        }
    }
}
