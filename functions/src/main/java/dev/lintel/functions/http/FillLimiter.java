package dev.lintel.functions.http;

import dev.lintel.settings.Settings;
import jakarta.inject.Singleton;

/** Limits how often one client address can make this instance read from a chain. Hits never come here. */
@Singleton
public class FillLimiter extends RateLimit {
    FillLimiter(Proxies proxies, Settings settings) {
        super(proxies, settings.limits().fillRate(), settings.limits().fillBurst(), "uncached reads");
    }
}
