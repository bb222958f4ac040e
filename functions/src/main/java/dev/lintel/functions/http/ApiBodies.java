package dev.lintel.functions.http;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.settings.Settings;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.List;

/** Reads the small JSON bodies of the API. */
@Singleton
public class ApiBodies {
    private final long limit;

    ApiBodies(Settings settings) {
        limit = settings.limits().apiBody().asLongValue();
    }

    /** Reads the body whatever its declared type. A field that is not among those known is refused. */
    public Uni<JsonBody> read(HttpServerRequest request, List<String> known) {
        return bytes(request)
                .map(body -> JsonBody.parse(Bytes.wrap(body.getBytes())).only(known));
    }

    public Uni<Buffer> bytes(HttpServerRequest request) {
        return Bodies.read(request, limit, size -> {});
    }
}
