package dev.lintel.functions.http;

import dev.lintel.settings.Settings;
import jakarta.inject.Singleton;

/**
 * Limits how often one client address can cause work that is dearer than a hit: a read from a chain, a DNS lookup, the
 * rewriting of a page, and the API's calls to Redis.
 */
@Singleton
public class FillLimiter extends RateLimit {
    FillLimiter(Proxies proxies, Settings settings) {
        super(proxies, settings.limits().fillRate(), settings.limits().fillBurst(), "uncached reads");
    }
}
