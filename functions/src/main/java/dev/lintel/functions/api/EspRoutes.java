package dev.lintel.functions.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.cache.PointCache;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.represent.OutwardHeaders;
import dev.lintel.functions.represent.Representation;
import dev.lintel.functions.represent.Validators;
import dev.lintel.functions.site.Blocklist;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.esp.Shelf;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Content;
import dev.lintel.protocols.resource.Headers;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** {@code GET /v1/esp/{chain}/data-points/{address}}, and {@code /royalty} under it. */
@Singleton
class EspRoutes implements ApiFeature {
    private final Chains chains;
    private final EspRegistries registries;
    private final PointCache points;
    private final FillLimiter limiter;
    private final Blocklist blocklist;

    private record Royalty(long size, @JsonInclude @Nullable Address publisher, String royalty, long blockNumber) {}

    EspRoutes(Chains chains, EspRegistries registries, PointCache points, FillLimiter limiter, Blocklist blocklist) {
        this.blocklist = blocklist;
        this.chains = chains;
        this.registries = registries;
        this.points = points;
        this.limiter = limiter;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/v1/esp/{chain}/data-points/{address}", this::dataPoint)
                .get("/v1/esp/{chain}/data-points/{address}/royalty", this::royalty);
    }

    private Uni<?> dataPoint(HttpServerRequest request) {
        Site registry = registries.registry(chains.named(request.getParam("chain")));
        Bytes address = address(request);
        blocklist.check(address.hex(), registry.chain().toString());
        AtomicBoolean missed = new AtomicBoolean();
        Shelf shelf = points.shelf(() -> true, () -> {
            missed.set(true);
            limiter.admit(request);
        });
        return registries.read(registry.chain(), address, shelf).chain(data -> {
            // Anyone can store any bytes, and they are served in the API's origin, so they must never be taken for a
            // page.
            MultiMap headers = MultiMap.caseInsensitiveMultiMap()
                    .set("Content-Type", "application/octet-stream")
                    .set("X-Content-Type-Options", "nosniff")
                    .set("Content-Security-Policy", "sandbox")
                    .set("Cache-Control", "public, max-age=31536000, immutable")
                    .set("Cache-Status", (missed.get() ? CacheStatus.MISS : CacheStatus.HIT).header());
            OutwardHeaders.identify(headers, registry);
            Validators validators = Validators.of('"' + address.hex() + '"', Headers.NONE);
            return new Representation(200, headers, Content.of(data), Optional.of(validators))
                    .answer(request)
                    .writeTo(request, () -> {});
        });
    }

    private Uni<?> royalty(HttpServerRequest request) {
        ChainId chain = chains.named(request.getParam("chain"));
        Bytes address = address(request);
        limiter.admit(request);
        return registries
                .royalty(chain, address)
                .invoke(royalty -> Replies.json(
                        request,
                        new Royalty(
                                royalty.size(),
                                royalty.publisher().orElse(null),
                                royalty.wei().toString(),
                                royalty.blockNumber())));
    }

    private static Bytes address(HttpServerRequest request) {
        String text = request.getParam("address");
        return Bytes.tryHex(text.toLowerCase(Locale.ROOT))
                .filter(bytes -> bytes.size() == 32)
                .orElseThrow(() -> Problem.BAD_REQUEST.because(
                        Text.quote(text) + " is not a data point's address: 0x and 64 hex digits."));
    }
}
