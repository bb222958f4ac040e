package dev.lintel.service.internals;

import io.quarkus.runtime.annotations.StaticInitSafe;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.smallrye.config.SmallRyeConfigBuilderCustomizer;

/**
 * Lets through the paths that {@code java.net.URI} refuses, such as auto mode's with square brackets. Quarkus reads this
 * property as it initialises, and a cloud function has no earlier place for it than the building of the configuration.
 */
@StaticInitSafe
public final class RawPaths implements SmallRyeConfigBuilderCustomizer {
    static final String PROPERTY = "vertx.disableURIValidation";

    @Override
    public void configBuilder(SmallRyeConfigBuilder builder) {
        System.setProperty(PROPERTY, "true");
    }
}
