package dev.lintel.service.wiring;

import dev.lintel.settings.Settings;
import dev.lintel.settings.load.Keystore;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import dev.lintel.settings.load.SettingsLoader;
import io.quarkus.runtime.Quarkus;
import java.util.Map;
import java.util.logging.Logger;

/** Runs one part of Lintel as a process of its own, on the operator's Redis and Kafka. */
public final class Service {
    /** What a part cannot run without. */
    public enum Need {
        REDIS,
        KAFKA,
        /** If a site is sponsored. */
        SPONSOR_KEY;

        private boolean isMet(Settings settings) {
            return switch (this) {
                case REDIS -> settings.redis().isPresent();
                case KAFKA -> settings.kafka().isPresent();
                case SPONSOR_KEY ->
                    settings.sponsor().isEmpty() || Keystore.sponsor(settings).isPresent();
            };
        }
    }

    private Service() {}

    public static void run(String[] arguments, Need... needs) {
        // Until Quarkus configures logging, records of every level are made and queued.
        Logger.getLogger("").setLevel(java.util.logging.Level.WARNING);
        try {
            if (arguments.length > 0) {
                throw new Refusal(
                        Refusal.USAGE,
                        "A service takes no arguments. Set LINTEL_* variables, or LINTEL_CONFIG to a file.");
            }
            Launch launch = SettingsLoader.load(Map.of());
            for (Need need : needs) {
                if (!need.isMet(launch.settings())) {
                    throw new Refusal(Refusal.USAGE, "This service needs LINTEL_" + need + ".");
                }
            }
            launch.properties().forEach(System::setProperty);
        } catch (Refusal refusal) {
            System.err.println("lintel: " + refusal.getMessage());
            System.exit(refusal.exitCode());
        }
        Quarkus.run();
    }
}
