package dev.lintel.tests.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.standalone.embedded.Ports;
import io.vertx.core.MultiMap;
import java.io.DataOutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** {@code function.zip} in a JVM of its own, under the handler that the SAM template names. */
public final class Lambda implements AutoCloseable {
    public static final Path ZIP = Rig.ROOT.resolve("deploy/lambda/target/function.zip");

    private static final int LARGEST_PAYLOAD = 6_291_456;
    private static final Path UNPACKED = Rig.folder("function");

    static {
        Rig.unchecked(() -> {
            try (ZipFile zip = new ZipFile(ZIP.toFile())) {
                for (ZipEntry entry :
                        zip.stream().filter(it -> !it.isDirectory()).toList()) {
                    Path file = UNPACKED.resolve(entry.getName());
                    Files.createDirectories(file.getParent());
                    Files.copy(zip.getInputStream(entry), file);
                }
                return zip;
            }
        });
    }

    public final Child process;
    private final int port = Ports.free();

    /** Returns before its init has ended. */
    public Lambda(Map<String, String> environment) {
        String handler = Rig.read(Rig.ROOT.resolve("deploy/lambda/template.yaml"))
                .replaceFirst("(?s).*Handler: ([\\w.]+)::handleRequest.*", "$1");
        String classPath =
                UNPACKED + ":" + UNPACKED.resolve("lib/*") + ":" + Rig.ROOT.resolve("tests/target/test-classes");
        process = new Child(
                "lambda",
                Child.bareJava("-cp", classPath, LambdaRuntime.class.getName(), handler, "" + port),
                environment);
    }

    /** An event as API Gateway makes it. Headers are "Name: value". */
    public static ObjectNode event(String method, String host, String target, String... headers) {
        String[] parts = target.split("\\?", 2);
        ObjectNode event = Rig.JSON
                .createObjectNode()
                .put("version", "2.0")
                .put("routeKey", "$default")
                .put("rawPath", parts[0])
                .put("rawQueryString", parts.length == 2 ? parts[1] : "")
                .put("isBase64Encoded", false);
        ObjectNode fields = event.putObject("headers")
                .put("host", host)
                .put("x-forwarded-for", "192.0.2.7")
                .put("x-forwarded-proto", "https");
        Stream.of(headers).map(header -> header.split(": ", 2)).forEach(header -> {
            if (header[0].equals("Cookie")) {
                event.withArray("cookies").add(header[1]);
            } else {
                fields.put(header[0].toLowerCase(Locale.ROOT), header[1]);
            }
        });
        event.putObject("requestContext")
                .put("domainName", host)
                .put("stage", "$default")
                .putObject("http")
                .put("method", method)
                .put("path", parts[0])
                .put("sourceIp", "192.0.2.7");
        return event;
    }

    public Reply get(String host, String target, String... headers) {
        return invoke(event("GET", host, target, headers));
    }

    public Reply invoke(JsonNode event) {
        return invoke(event.toString(), Rig.PATIENCE);
    }

    /** Every result is held to Lambda's limit. Its cookies come back as {@code Set-Cookie}. */
    public Reply invoke(String event, Duration timeout) {
        process.awaitOutput("initialised");
        byte[] payload = Rig.unchecked(() -> {
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
                new DataOutputStream(socket.getOutputStream()).writeInt((int) timeout.toMillis());
                socket.getOutputStream().write(event.getBytes(UTF_8));
                socket.shutdownOutput();
                return socket.getInputStream().readAllBytes();
            }
        });
        assertThat(payload.length).as(process::errors).isBetween(1, LARGEST_PAYLOAD);
        JsonNode result = Rig.json(new String(payload, UTF_8));
        assertThat(result.get("isBase64Encoded").asBoolean()).isTrue();
        assertThat(result.get("headers").has("set-cookie")).isFalse();
        MultiMap headers = MultiMap.caseInsensitiveMultiMap();
        result.get("headers").forEachEntry((name, value) -> headers.add(name, value.asText()));
        result.get("cookies").forEach(cookie -> headers.add("Set-Cookie", cookie.asText()));
        return new Reply(
                result.get("statusCode").asInt(),
                headers,
                Bytes.wrap(Base64.getDecoder().decode(result.get("body").asText())),
                true);
    }

    @Override
    public void close() {
        process.close();
    }
}
