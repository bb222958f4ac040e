package dev.lintel.tests.rig;

import static java.util.stream.Collectors.joining;

import dev.lintel.standalone.embedded.EmbeddedRedis;
import dev.lintel.standalone.embedded.Ports;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A Redis Cluster of three nodes and a Kafka broker, which both want TLS and a password. They are containers where there
 * is a Docker engine, and otherwise the servers that Lintel embeds.
 */
public final class Backends implements AutoCloseable {
    public static final String PASSWORD = "backend-secret";

    private static final int SLOTS = 16_384;
    private static final int BUS_OFFSET = 10_000;
    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule required ";

    private final boolean inContainers = Containers.areAvailable();
    private final Certificate tls = new Certificate();
    private final List<AutoCloseable> servers = new ArrayList<>();
    private final int kafkaPort = Ports.free();
    private final List<Integer> redisPorts = Stream.generate(Ports::free)
            .filter(Backends::hasRoomForItsBus)
            .limit(3)
            .toList();
    private final List<Redis> nodes = new ArrayList<>();

    public Backends() {
        if (!inContainers) {
            System.out.println(
                    "SKIPPED: Testcontainers, for want of a Docker engine. Kafka and Redis are the embedded ones.");
        }
        redisPorts.forEach(this::startRedis);
        formCluster();
        servers.add(inContainers ? Containers.kafka(broker(), tls) : new OwnKafka(broker()));
        nodes.forEach(node -> Rig.eventually()
                .until(() -> send(node, Command.CLUSTER, "INFO").toString().contains("cluster_state:ok")));
    }

    /** What an operator would set. */
    public Map<String, String> environment() {
        return Map.of(
                "LINTEL_REDIS",
                redisPorts.stream().map(Backends::urlOf).collect(joining(",")),
                "LINTEL_REDIS_MODE",
                "cluster",
                "LINTEL_REDIS_CA",
                tls.pem.toString(),
                "LINTEL_KAFKA",
                "127.0.0.1:" + kafkaPort,
                "KAFKA_SECURITY_PROTOCOL",
                "SASL_SSL",
                "KAFKA_SASL_MECHANISM",
                "PLAIN",
                "KAFKA_SASL_JAAS_CONFIG",
                LOGIN + "username=\"lintel\" password=\"" + PASSWORD + "\";",
                "KAFKA_SSL_TRUSTSTORE_TYPE",
                "PEM",
                "KAFKA_SSL_TRUSTSTORE_LOCATION",
                tls.pem.toString());
    }

    public List<Long> keysOnEachNode() {
        return nodes.stream().map(node -> send(node, Command.DBSIZE).toLong()).toList();
    }

    @Override
    public void close() {
        nodes.forEach(Redis::close);
        servers.forEach(server -> Rig.unchecked(() -> {
            server.close();
            return server;
        }));
    }

    private void startRedis(int port) {
        List<String> options = new ArrayList<>(List.of(("--bind 127.0.0.1 --port 0 --tls-port " + port
                        + " --tls-cluster yes --tls-auth-clients no --cluster-enabled yes --requirepass " + PASSWORD)
                .split(" ")));
        options.addAll(List.of(
                "--tls-cert-file",
                tls.pem.toString(),
                "--tls-key-file",
                tls.key.toString(),
                "--tls-ca-cert-file",
                tls.pem.toString()));
        servers.add(inContainers ? Containers.redis(options, tls) : embeddedRedis(options));
        nodes.add(Redis.createClient(
                Rig.VERTX,
                new RedisOptions()
                        .setConnectionString(urlOf(port))
                        .setNetClientOptions(new NetClientOptions()
                                .setHostnameVerificationAlgorithm("HTTPS")
                                .setTrustOptions(new PemTrustOptions().addCertPath(tls.pem.toString())))));
    }

    private static Child embeddedRedis(List<String> options) {
        Path binary = Rig.folder("redis").resolve("redis-server");
        Child redis = Rig.unchecked(() -> {
            EmbeddedRedis.unpack(binary);
            return new Child(
                    "redis",
                    Stream.concat(Stream.of(binary.toString()), options.stream())
                            .toList(),
                    Map.of());
        });
        redis.awaitOutput("Ready to accept connections");
        return redis;
    }

    private void formCluster() {
        for (int i = 0; i < nodes.size(); i++) {
            Stream<Integer> slots = IntStream.range(i * SLOTS / nodes.size(), (i + 1) * SLOTS / nodes.size())
                    .boxed();
            send(
                    nodes.get(i),
                    Command.CLUSTER,
                    Stream.concat(Stream.of("ADDSLOTS"), slots).toArray());
            send(nodes.get(i), Command.CLUSTER, "MEET", "127.0.0.1", redisPorts.get((i + 1) % nodes.size()));
        }
    }

    private Map<String, String> broker() {
        int controller = Ports.free();
        String listeners = "OUTSIDE://127.0.0.1:" + kafkaPort + ",INSIDE://127.0.0.1:" + Ports.free();
        return Map.of(
                "listeners",
                listeners + ",CONTROLLER://127.0.0.1:" + controller,
                "advertised.listeners",
                listeners,
                "controller.quorum.voters",
                "1@127.0.0.1:" + controller,
                "listener.security.protocol.map",
                "OUTSIDE:SASL_SSL,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT",
                "inter.broker.listener.name",
                "INSIDE",
                "sasl.enabled.mechanisms",
                "PLAIN",
                "listener.name.outside.plain.sasl.jaas.config",
                LOGIN + "user_lintel=\"" + PASSWORD + "\";",
                "ssl.keystore.location",
                tls.store.toString(),
                "ssl.keystore.password",
                Certificate.PASSWORD);
    }

    /** The nodes talk to each other on a port at a fixed distance, which must be free, and below the ephemeral ones. */
    private static boolean hasRoomForItsBus(int port) {
        try (ServerSocket bus = new ServerSocket(port + BUS_OFFSET, 1, InetAddress.getLoopbackAddress())) {
            return bus.getLocalPort() < 32_768;
        } catch (IOException taken) {
            return false;
        }
    }

    private static String urlOf(int port) {
        return "rediss://:" + PASSWORD + "@127.0.0.1:" + port;
    }

    private static Response send(Redis node, Command command, Object... arguments) {
        return Rig.join(node.send(Request.cmd(command, arguments)));
    }
}
