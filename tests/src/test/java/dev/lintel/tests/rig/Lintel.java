package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Site;
import dev.lintel.standalone.embedded.Ports;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A running {@code ./lintel serve}, or one of the services. */
public class Lintel implements AutoCloseable {
    /** A test's gateway is short-lived, and the optimising compiler would take one of few cores. A benchmark sets its own. */
    private static final String QUICK_START = "JAVA_OPTS=-XX:TieredStopAtLevel=1";

    public final int port = Ports.free();
    public final Path dataDir;

    private final List<String> command;
    private final Map<String, String> environment;
    private volatile Child process;

    /** Each argument is an option, or a {@code NAME=value} for the environment. Returns before it is ready. */
    public Lintel(String... given) {
        this(Rig.ROOT.resolve("lintel"), given);
    }

    public Lintel(Path launcher, String... given) {
        this(launcher, Rig.folder("data"), given);
    }

    public Lintel(Path launcher, Path dataDir, String... given) {
        this.dataDir = dataDir;
        command = Stream.concat(
                        Stream.of(launcher.toString(), "serve", "--port", "" + port, "--data-dir", dataDir.toString()),
                        Stream.of(given).filter(word -> !isVariable(word)))
                .toList();
        environment = variablesOf(Stream.concat(Stream.of(QUICK_START), Stream.of(given)));
        start();
    }

    /** Takes all its settings from the environment. It is not started yet. */
    Lintel(List<String> command, Map<String, String> settings) {
        this.dataDir = Rig.folder("data");
        this.command = command;
        this.environment = new HashMap<>(settings);
        environment.put("LINTEL_PORT", "" + port);
    }

    /** A gateway for the acceptance tests. With {@code -Dlintel.test.services} it is the services behind a balancer. */
    static Lintel forStage(String... given) {
        return (Boolean.getBoolean("lintel.test.services") ? new Balanced(new Services(given)) : new Lintel(given))
                .ready();
    }

    static Map<String, String> variablesOf(Stream<String> words) {
        return words.filter(Lintel::isVariable)
                .map(word -> word.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1], (usual, own) -> own));
    }

    static boolean isVariable(String word) {
        return word.matches("[A-Z_]+=.*");
    }

    /** Starts the launcher from a folder outside the checkout's root. */
    public static Child command(Map<String, String> environment, List<String> arguments) {
        return new Child(
                "lintel",
                Stream.concat(Stream.of(Rig.ROOT.resolve("lintel").toString()), arguments.stream())
                        .toList(),
                environment);
    }

    public final Lintel start() {
        process = new Child("lintel", command, environment);
        return this;
    }

    public Lintel ready() {
        if (command.contains("serve")) {
            process.awaitOutput("Lintel is ready");
        } else {
            process.await(this::isReady);
        }
        return this;
    }

    public boolean isReady() {
        return Rig.join(request("GET", "localhost", "/q/health/ready")
                .map(reply -> reply.status() == 200)
                .otherwise(false));
    }

    /** The processes that answer requests. */
    public List<Lintel> instances() {
        return List.of(this);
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
        return "Authorization: Bearer "
                + Optional.ofNullable(environment.get("LINTEL_API_TOKEN"))
                        .orElseGet(() -> Rig.read(dataDir.resolve("api-token")).strip());
    }

    /** Waits until this instance trusts its cache at the chain's present head. */
    public Lintel level(DevChain chain) {
        // The chain is asked each time, since geth may follow a block with an empty one.
        Rig.eventually()
                .until(() -> api("/q/health/ready")
                        .json()
                        .findPath(chain.id + ".head")
                        .asText()
                        .equals(chain.headHash()));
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
