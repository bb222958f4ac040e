package dev.lintel.tests.fuzz;

import dev.lintel.functions.represent.OutwardHeaders;
import dev.lintel.functions.represent.Validators;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.resource.Header;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.PathPattern;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.reuse.ReusePolicy;
import java.time.Instant;
import java.util.List;

/** The lines are a page's path, a path from a {@code ClearPathCache} event, and then the headers that the site sent. */
public final class CacheControlFuzzer {
    private static final Site SITE = new Site(ChainId.MAINNET, Address.STRANGER);

    private CacheControlFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        List<Bytes> fields = Fuzzing.fields(Fuzzing.stretch(input, 1 << 16), 3);
        CachePath path = CachePath.of(new PathQuery(fields.get(0).text()));
        PathPattern.parse(fields.get(1).text()).ifPresent(pattern -> pattern.matches(path));
        List<Header> sent = fields.get(2)
                .text()
                .lines()
                .map(line -> line.split(":", 2))
                .map(parts -> new Header(parts[0], parts.length == 2 ? parts[1] : ""))
                .toList();
        Fuzzing.mayRefuse(() -> {
            Headers headers = Headers.untrusted(sent);
            Reuse reuse = ReusePolicy.of(200, headers, new Dependency(SITE.contract(), path), Instant.EPOCH);
            OutwardHeaders.makePrivate(OutwardHeaders.of(SITE, 1, headers, reuse, false));
            Validators.of("\"etag\"", headers);
        });
    }
}
