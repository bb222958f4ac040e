package dev.lintel.tests.rig;

import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.runtime.Resources;
import dev.lintel.standalone.embedded.EmbeddedKafka;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.images.builder.Transferable;
import org.testcontainers.utility.MountableFile;

/** Kafka and Redis from Testcontainers. They share the host's network, so the same loopback addresses hold inside and out. */
final class Containers {
    private Containers() {}

    /** Only a local engine on Linux has the host's network. */
    static boolean areAvailable() {
        return System.getProperty("os.name").equals("Linux")
                && Files.exists(Path.of("/var/run/docker.sock"))
                && DockerClientFactory.instance().isDockerAvailable();
    }

    static AutoCloseable redis(List<String> options, Certificate tls) {
        return start(
                new GenericContainer<>("redis:7.4").withCommand(options.toArray(String[]::new)),
                tls,
                "Ready to accept connections");
    }

    static AutoCloseable kafka(Map<String, String> overrides, Certificate tls) {
        String properties = Resources.text(EmbeddedKafka.class, "kafka.properties")
                + overrides.entrySet().stream()
                        .map(setting -> setting.getKey() + "=" + setting.getValue())
                        .collect(joining("\n", "", "\n"));
        return start(
                new GenericContainer<>("apache/kafka:4.1.1")
                        .withCopyToContainer(Transferable.of(properties), "/mnt/shared/config/server.properties"),
                tls,
                "Kafka Server started");
    }

    private static AutoCloseable start(GenericContainer<?> container, Certificate tls, String ready) {
        container
                .withNetworkMode("host")
                .withCopyFileToContainer(MountableFile.forHostPath(tls.folder, 0755), tls.folder.toString())
                .waitingFor(Wait.forLogMessage(".*" + ready + ".*", 1))
                .start();
        return container;
    }
}
