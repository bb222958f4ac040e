package dev.lintel.functions.http;

import dev.lintel.settings.Settings;
import jakarta.inject.Singleton;

/** Limits how often one client address can have this instance plan or send a transaction. */
@Singleton
public class WriteLimiter extends RateLimit {
    WriteLimiter(Proxies proxies, Settings settings) {
        super(proxies, settings.limits().relayRate(), settings.limits().relayRate(), "relay writes");
    }
}
