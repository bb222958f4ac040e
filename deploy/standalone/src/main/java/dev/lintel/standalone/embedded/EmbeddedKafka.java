package dev.lintel.standalone.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.runtime.Resources;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.jspecify.annotations.Nullable;

/** A one-node KRaft cluster in this process. */
public final class EmbeddedKafka implements AutoCloseable {
    private final Path dir;
    private final int port;
    private final Map<String, String> overrides;
    private @Nullable KafkaRaftServer server;

    public EmbeddedKafka(Path dir, int port) {
        this(dir, port, Map.of());
    }

    /** {@code overrides} are broker settings that win over Lintel's. */
    public EmbeddedKafka(Path dir, int port, Map<String, String> overrides) {
        this.overrides = overrides;
        this.dir = dir;
        this.port = port;
    }

    public String address() {
        return "127.0.0.1:" + port;
    }

    public synchronized void start() {
        RetriedErrors.silence();
        try {
            if (!Files.exists(dir.resolve("meta.properties"))) {
                format();
            }
            KafkaRaftServer starting = new KafkaRaftServer(new KafkaConfig(properties(), false), Time.SYSTEM);
            starting.startup();
            server = starting;
        } catch (Exception e) {
            throw new IllegalStateException("the embedded Kafka did not start in " + dir, e);
        }
    }

    @Override
    public synchronized void close() {
        if (server != null) {
            server.shutdown();
            server.awaitShutdown();
        }
    }

    private void format() throws Exception {
        new Formatter()
                .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
                .setNodeId(1)
                .setClusterId(Uuid.randomUuid().toString())
                .addDirectory(dir.toString())
                .setMetadataLogDirectory(dir.toString())
                .setControllerListenerName("CONTROLLER")
                .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
                .run();
    }

    private Properties properties() throws IOException {
        String controller = "127.0.0.1:" + Ports.free();
        Properties properties = new Properties();
        properties.load(new StringReader(Resources.text(EmbeddedKafka.class, "kafka.properties")));
        properties.setProperty("log.dirs", dir.toString());
        properties.setProperty("listeners", "PLAINTEXT://" + address() + ",CONTROLLER://" + controller);
        properties.setProperty("controller.quorum.voters", "1@" + controller);
        properties.putAll(overrides);
        return properties;
    }
}
