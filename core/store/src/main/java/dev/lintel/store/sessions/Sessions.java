package dev.lintel.store.sessions;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tokens are kept as their hashes, so a copy of Redis lets no one in. */
public final class Sessions {
    private static final Script PUT = Script.of(Sessions.class, "put.lua");
    private static final Script GET = Script.of(Sessions.class, "get.lua");

    private final Scripts redis;

    /** {@code onlyOn} is set for a contract wallet, which may have other owners on other chains. */
    public record Session(Address account, @Nullable ChainId onlyOn) {}

    public Sessions(Scripts redis) {
        this.redis = redis;
    }

    public Uni<Void> issueNonce(String nonce, Duration life) {
        return put("nonce", nonce, "1", life);
    }

    /** Says whether the nonce was good. It is so only once. */
    public Uni<Boolean> spendNonce(String nonce) {
        return get("nonce", nonce, true).map(Optional::isPresent);
    }

    public Uni<Void> open(String token, Session session, Duration life) {
        return put("session", token, Json.write(session), life);
    }

    public Uni<Optional<Session>> find(String token) {
        return get("session", token, false).map(found -> found.map(json -> Json.read(json, Session.class)));
    }

    private Uni<Void> put(String kind, String secret, String value, Duration life) {
        return redis.run(PUT, List.of(Keys.signIn(kind, secret)), List.of(value, life.toMillis()))
                .replaceWithVoid();
    }

    private Uni<Optional<String>> get(String kind, String secret, boolean spend) {
        return redis.run(GET, List.of(Keys.signIn(kind, secret)), List.of(spend))
                .map(Scripts::optional);
    }
}
