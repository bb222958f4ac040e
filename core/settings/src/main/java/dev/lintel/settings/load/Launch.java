package dev.lintel.settings.load;

import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import java.util.Map;
import java.util.Optional;

/**
 * The settings of one run.
 *
 * @param properties what came from options and from the file, which Quarkus would not find by itself
 */
public record Launch(Settings settings, ChainSettings chains, Map<String, String> properties) {
    /** The gateway's origin, with a prefix before the domain. */
    public String origin(String subdomain) {
        return "http://" + subdomain + settings.domain() + ":" + settings.port();
    }

    public Optional<String> secureOrigin() {
        return settings.tlsCert().map(any -> "https://" + settings.domain() + ":" + settings.tlsPort());
    }
}
