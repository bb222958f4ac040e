package dev.lintel.functions.http;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.settings.Settings;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.List;

/** Reads the small JSON bodies of the API. */
@Singleton
public class ApiBodies {
    private static final long LEAST_ROOM = 8 << 20;

    private final long limit;
    private final FairShare room;

    ApiBodies(Settings settings) {
        limit = settings.limits().apiBody().asLongValue();
        room = new FairShare(Math.max(LEAST_ROOM, 2 * limit));
    }

    /** Reads the body whatever its declared type. A field that is not among those known is refused. */
    public Uni<JsonBody> read(HttpServerRequest request, List<String> known) {
        return bytes(request).map(body -> JsonBody.parse(body).only(known));
    }

    public Uni<Bytes> bytes(HttpServerRequest request) {
        return Bodies.read(request, limit, room, body -> Uni.createFrom().item(body));
    }
}
