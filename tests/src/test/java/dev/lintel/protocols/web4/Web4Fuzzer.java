package dev.lintel.protocols.web4;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.tests.fuzz.Fuzzing;
import java.util.Optional;
import java.util.stream.Stream;

/** Bytes that are read as the answer of {@code web4_get}, as that of a view call, and as the body of a POST. */
public final class Web4Fuzzer {
    private static final AccountId APP = new AccountId("app.near");
    private static final Web4Url POSTED_TO = new Web4Url(APP, new PathQuery("/web4/contract/app.near/set"));

    /** There is no outbound client, so nothing can be fetched. */
    private static final Web4Protocol.Fetching FETCHING =
            new Web4Protocol.Fetching(null, StorageGateways.FOR_WEB4, "gateway.test", 1);

    private Web4Fuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Bytes bytes = Fuzzing.stretch(input, 1 << 17);
        Fuzzing.mayRefuse(() -> follow(Web4Response.parse(bytes)));
        ViewCalls.show(bytes);
        Fuzzing.mayRefuse(() -> Submission.of(POSTED_TO, bytes, false));
        Fuzzing.mayRefuse(() -> Submission.of(POSTED_TO, bytes, true));
    }

    private static void follow(Web4Response response) {
        response.cacheControlOfFetched(response.fullContentType().orElse(""));
        Stream.concat(response.bodyUrl().stream(), response.preloadUrls().stream())
                .limit(Web4Protocol.Fetching.DEFAULT_PRELOADS)
                .filter(url -> url.length() <= ReadLimits.DEFAULT.urlLength())
                .forEach(url -> Fuzzing.mayRefuse(() -> {
                    if (Reference.of(url, APP, FETCHING) instanceof Reference.Own own) {
                        new Web4Source(null, own.url(), Optional.empty()).firstCall();
                    }
                }));
    }
}
