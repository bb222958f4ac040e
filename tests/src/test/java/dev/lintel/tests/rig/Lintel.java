package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Site;
import dev.lintel.standalone.embedded.Ports;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A running {@code ./lintel serve}. */
public final class Lintel implements AutoCloseable {
    /** A test's gateway is short-lived, and the optimising compiler would take one of few cores. A benchmark sets its own. */
    private static final String QUICK_START = "JAVA_OPTS=-XX:TieredStopAtLevel=1";

    public final int port = Ports.free();
    public final Path dataDir = Rig.folder("data");

    private final List<String> arguments;
    private final Map<String, String> environment;
    private volatile Child process;

    /** Each argument is an option, or a {@code NAME=value} for the environment. Returns before it is ready. */
    public Lintel(String... given) {
        arguments = Stream.concat(
                        Stream.of("serve", "--port", "" + port, "--data-dir", dataDir.toString()),
                        Stream.of(given).filter(word -> !word.matches("[A-Z_]+=.*")))
                .toList();
        environment = Stream.concat(Stream.of(QUICK_START), Stream.of(given))
                .filter(word -> word.matches("[A-Z_]+=.*"))
                .map(word -> word.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1], (usual, own) -> own));
        start();
    }

    /** Starts the launcher from a folder outside the checkout's root. */
    public static Child command(Map<String, String> environment, List<String> arguments) {
        return new Child(
                "lintel",
                Stream.concat(Stream.of(Rig.ROOT.resolve("lintel").toString()), arguments.stream())
                        .toList(),
                environment);
    }

    public Lintel start() {
        process = command(environment, arguments);
        return this;
    }

    public Lintel ready() {
        process.awaitOutput("Lintel is ready");
        return this;
    }

    public Child process() {
        return process;
    }

    public String log() {
        return process.output() + process.errors();
    }

    public static String hostOf(Site site) {
        return site.contract() + "." + site.chain() + ".localhost";
    }

    public Future<Reply> request(String method, String host, String target, String... headers) {
        return Reply.send(port, method, host, target, null, headers);
    }

    public Reply get(String host, String target, String... headers) {
        return Rig.join(request("GET", host, target, headers));
    }

    public Reply get(Site site, String target, String... headers) {
        return get(hostOf(site), target, headers);
    }

    public Reply api(String target, String... headers) {
        return call("GET", target, null, headers);
    }

    public Reply post(String target, String json, String... headers) {
        return call("POST", target, json, headers);
    }

    /** Every exchange with the API, in any test, is also held to the OpenAPI description. */
    public Reply call(String method, String target, String json, String... headers) {
        Reply reply = Rig.join(
                Reply.send(port, method, "localhost", target, json == null ? null : Buffer.buffer(json), headers));
        assertThat(OpenApi.faultsOf(method, target, json, reply))
                .as("%s %s", method, target)
                .isEmpty();
        return reply;
    }

    public String authorization() {
        return "Authorization: Bearer " + Rig.read(dataDir.resolve("api-token")).strip();
    }

    /** Waits until this instance trusts its cache at the chain's present head. */
    public Lintel level(Anvil chain) {
        String head = chain.headHash();
        Rig.eventually()
                .until(() -> api("/q/health/ready")
                        .json()
                        .at("/checks/0/data/" + chain.id + ".head")
                        .asText()
                        .equals(head));
        return this;
    }

    /** Waits until a page is a hit with this body. */
    public void awaitHit(Site site, String target, String body) {
        Rig.eventually()
                .until(
                        () -> get(site, target),
                        reply -> reply.isHit() && reply.text().equals(body));
    }

    /** Pages through the feed from a cursor until so many of its events have passed a test, and gives those. */
    public List<JsonNode> events(String feed, String after, Predicate<JsonNode> wanted, int count) {
        List<JsonNode> events = new ArrayList<>();
        AtomicReference<String> cursor = new AtomicReference<>(after);
        Rig.eventually().until(() -> {
            JsonNode page = api(feed + "&after=" + cursor.get()).json();
            page.get("events").valueStream().filter(wanted).forEach(events::add);
            cursor.set(page.get("next").asText());
            return events.size() >= count;
        });
        return events;
    }

    /** The sum of the series of a metric whose line holds every one of some fragments. */
    public double metric(String... fragments) {
        return api("/q/metrics")
                .text()
                .lines()
                .filter(line -> !line.startsWith("#") && Stream.of(fragments).allMatch(line::contains))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }

    @Override
    public void close() {
        process.close();
    }
}
