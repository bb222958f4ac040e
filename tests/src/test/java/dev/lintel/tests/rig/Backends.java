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
import java.util.HashMap;
import java.util.LinkedHashMap;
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
    private final AutoCloseable kafka;
    private final int kafkaPort = Ports.free();
    private final List<Integer> redisPorts =
            Stream.generate(Backends::clusterPort).limit(3).toList();
    private final Map<Integer, AutoCloseable> redisServers = new HashMap<>();
    private final Map<Integer, Redis> nodes = new LinkedHashMap<>();

    public Backends() {
        if (!inContainers) {
            System.out.println(
                    "SKIPPED: Testcontainers, for want of a Docker engine. Kafka and Redis are the embedded ones.");
        }
        redisPorts.forEach(this::startRedis);
        formCluster();
        kafka = inContainers ? Containers.kafka(broker(), tls) : new OwnKafka(broker());
        nodes.values()
                .forEach(node -> Rig.eventually()
                        .until(() ->
                                send(node, Command.CLUSTER, "INFO").toString().contains("cluster_state:ok")));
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
        return nodes.values().stream()
                .map(node -> send(node, Command.DBSIZE).toLong())
                .toList();
    }

    /** The first node that Lintel is given. It has the last third of the slots. */
    public int firstNode() {
        return redisPorts.get(0);
    }

    /** Starts a replica that is quick to take over, waits until it has everything, and gives its port. */
    public int addReplicaOf(int master) {
        int port = clusterPort();
        startRedis(port);
        Redis replica = nodes.get(port);
        String masterId = send(nodes.get(master), Command.CLUSTER, "MYID").toString();
        send(replica, Command.CLUSTER, "MEET", "127.0.0.1", master);
        Rig.eventually().ignoreExceptions().until(() -> send(replica, Command.CLUSTER, "REPLICATE", masterId) != null);
        Rig.eventually()
                .until(() ->
                        send(replica, Command.INFO, "replication").toString().contains("master_link_status:up"));
        for (Redis node : nodes.values()) {
            Rig.eventually()
                    .until(() -> send(node, Command.CLUSTER, "NODES").toString().contains("slave " + masterId));
            send(node, Command.CONFIG, "SET", "cluster-node-timeout", "3000");
        }
        return port;
    }

    public void configure(int node, String setting, String value) {
        send(nodes.get(node), Command.CONFIG, "SET", setting, value);
    }

    /** From now on the replica gets none of its master's writes. */
    public void cutOff(int replica) {
        configure(replica, "masterauth", "wrong");
        send(nodes.get(replica), Command.CLIENT, "KILL", "TYPE", "master");
    }

    /** Kills a node, and waits until its replica has taken over. */
    public void failOver(int master, int replica) {
        nodes.remove(master).close();
        stop(redisServers.remove(master));
        Rig.eventually()
                .until(() -> send(nodes.get(replica), Command.INFO, "replication")
                        .toString()
                        .contains("role:master"));
    }

    @Override
    public void close() {
        nodes.values().forEach(Redis::close);
        redisServers.values().forEach(Backends::stop);
        stop(kafka);
    }

    private static void stop(AutoCloseable server) {
        Rig.unchecked(() -> {
            server.close();
            return server;
        });
    }

    private void startRedis(int port) {
        List<String> options = new ArrayList<>(List.of(("--bind 127.0.0.1 --port 0 --tls-port " + port
                        + " --tls-cluster yes --tls-auth-clients no --cluster-enabled yes --tls-replication yes --cluster-replica-validity-factor 0 --repl-diskless-sync-delay 0 --masterauth "
                        + PASSWORD + " --requirepass " + PASSWORD)
                .split(" ")));
        options.addAll(List.of(
                "--tls-cert-file",
                tls.pem.toString(),
                "--tls-key-file",
                tls.key.toString(),
                "--tls-ca-cert-file",
                tls.pem.toString()));
        redisServers.put(port, inContainers ? Containers.redis(options, tls) : embeddedRedis(options));
        nodes.put(
                port,
                Redis.createClient(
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
        int count = redisPorts.size();
        for (int i = 0; i < count; i++) {
            Redis node = nodes.get(redisPorts.get(count - 1 - i));
            Stream<Integer> slots =
                    IntStream.range(i * SLOTS / count, (i + 1) * SLOTS / count).boxed();
            send(
                    node,
                    Command.CLUSTER,
                    Stream.concat(Stream.of("ADDSLOTS"), slots).toArray());
            redisPorts.forEach(port -> send(node, Command.CLUSTER, "MEET", "127.0.0.1", port));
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

    private static int clusterPort() {
        return Stream.generate(Ports::free)
                .filter(Backends::hasRoomForItsBus)
                .findFirst()
                .orElseThrow();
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
