package dev.lintel.tests.rig;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.standalone.embedded.Ports;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Stands between Lintel and a node, records each call, and misbehaves as the test tells it to. */
public final class RpcProxy implements AutoCloseable {
    /** A fault for one call. It gives the reply, and can get the honest one from {@code node}. */
    public interface Meddler {
        Future<ObjectNode> answer(ObjectNode call, Function<ObjectNode, Future<ObjectNode>> node);
    }

    private static final Meddler HONEST = (call, node) -> node.apply(call);

    public final List<ObjectNode> calls = Collections.synchronizedList(new ArrayList<>());
    public final AtomicInteger requests = new AtomicInteger();
    /** Of the replies to requests that {@link #delay} has held back. */
    public final AtomicLong bytesDelayed = new AtomicLong();

    public volatile Meddler meddler = HONEST;

    /** A fault for a whole HTTP request. It says whether it has dealt with the request. */
    public volatile BiPredicate<JsonNode, HttpServerResponse> gatekeeper = (body, response) -> false;

    private final int nodePort;
    private final Function<Supplier<Future<Reply>>, Future<Reply>> whenSafe;
    private final HttpServer server;

    public RpcProxy(Anvil node) {
        this(node.port, node::betweenBlocks);
    }

    public RpcProxy(int nodePort) {
        this(nodePort, Supplier::get);
    }

    private RpcProxy(int nodePort, Function<Supplier<Future<Reply>>, Future<Reply>> whenSafe) {
        this.nodePort = nodePort;
        this.whenSafe = whenSafe;
        server = Rig.join(Rig.VERTX
                .createHttpServer()
                .requestHandler(request -> request.body().onSuccess(body -> handle(body, request.response())))
                .listen(Ports.free(), "127.0.0.1"));
    }

    public static Future<ObjectNode> error(ObjectNode call, int code, String message) {
        ObjectNode reply = Rig.JSON.createObjectNode().put("jsonrpc", "2.0").set("id", call.get("id"));
        reply.putObject("error").put("code", code).put("message", message);
        return Future.succeededFuture(reply);
    }

    public static Future<ObjectNode> result(ObjectNode call, Object result) {
        ObjectNode reply = Rig.JSON.createObjectNode().put("jsonrpc", "2.0").set("id", call.get("id"));
        return Future.succeededFuture(reply.set("result", Rig.JSON.valueToTree(result)));
    }

    public static boolean is(JsonNode call, String method) {
        return call.path("method").asText().equals(method);
    }

    /** The calls to a contract whose calldata holds a word. */
    public static Predicate<ObjectNode> asking(Address contract, String word) {
        return call -> call.at("/params/0/to").asText().equals(contract.hex())
                && call.at("/params/0/data")
                        .asText()
                        .contains(Bytes.utf8(word).hex().substring(2));
    }

    public String url() {
        return "http://127.0.0.1:" + server.actualPort();
    }

    /** Meddles with the calls that pass a test, and leaves the rest alone. */
    public void meddle(Predicate<ObjectNode> which, Meddler how) {
        meddler = (call, node) -> (which.test(call) ? how : HONEST).answer(call, node);
    }

    /** Holds back the calls that pass a test until the promise is completed. */
    public Promise<Void> hold(Predicate<ObjectNode> which) {
        Promise<Void> release = Promise.promise();
        meddle(which, (call, node) -> release.future().compose(released -> node.apply(call)));
        return release;
    }

    /** Passes each request on whole, after a wait, as a node that is far away would get it. */
    public void delay(Duration wait) {
        gatekeeper = (body, response) -> {
            Rig.VERTX.setTimer(
                    wait.toMillis(),
                    id -> send(body)
                            .onSuccess(
                                    reply -> bytesDelayed.addAndGet(reply.body().size()))
                            .onSuccess(reply ->
                                    response.end(Buffer.buffer(reply.body().toArray()))));
            return true;
        };
    }

    public void answerHttp(int status, String... header) {
        gatekeeper = (body, response) -> {
            Stream.of(header).map(line -> line.split(": ", 2)).forEach(line -> response.putHeader(line[0], line[1]));
            response.setStatusCode(status).end("no");
            return true;
        };
    }

    /** Takes so many calls in each second, counting each of a batch, and refuses the rest. Gives the number refused. */
    public AtomicInteger limitRate(int perSecond) {
        AtomicInteger refused = new AtomicInteger();
        Map<Long, Integer> bySecond = new ConcurrentHashMap<>();
        meddle(
                call -> bySecond.merge(System.nanoTime() / 1_000_000_000, 1, Integer::sum) > perSecond,
                (call, node) -> error(call, 429, "Too many requests").onSuccess(reply -> refused.incrementAndGet()));
        return refused;
    }

    /** Answers the requests that pass a test with an HTTP status and a JSON-RPC error. */
    public void refuse(Predicate<JsonNode> which, int status, int code, String message) {
        gatekeeper = (body, response) -> which.test(body)
                && response.setStatusCode(status)
                                .end(error((ObjectNode) (body.isArray() ? body.get(0) : body), code, message)
                                        .result()
                                        .toString())
                        != null;
    }

    public void behave() {
        meddler = HONEST;
        gatekeeper = (body, response) -> false;
    }

    public long count(Predicate<ObjectNode> which) {
        return List.copyOf(calls).stream().filter(which).count();
    }

    /** The calls of any method whose parameters mention a contract. */
    public long callsTo(Address contract) {
        return count(call -> call.get("params").toString().contains(contract.hex()));
    }

    private void handle(Buffer text, HttpServerResponse response) {
        requests.incrementAndGet();
        JsonNode body = Rig.json(text.toString());
        if (gatekeeper.test(body, response)) {
            return;
        }
        List<ObjectNode> received = (body.isArray() ? body.valueStream() : Stream.of(body))
                .map(ObjectNode.class::cast)
                .toList();
        calls.addAll(received);
        Future.all(received.stream()
                        .map(call -> meddler.answer(call, this::forward))
                        .toList())
                .onFailure(failure -> response.setStatusCode(502).end())
                .onSuccess(all -> {
                    // Providers answer a batch in any order, so this one always does.
                    List<ObjectNode> replies = new ArrayList<>(all.list());
                    Collections.reverse(replies);
                    response.end(Rig.JSON
                            .valueToTree(body.isArray() ? replies : replies.get(0))
                            .toString());
                });
    }

    private Future<ObjectNode> forward(ObjectNode call) {
        return send(call).map(reply -> (ObjectNode) reply.json());
    }

    private Future<Reply> send(JsonNode body) {
        return whenSafe.apply(() -> Reply.send(
                nodePort, "POST", "127.0.0.1", "/", Buffer.buffer(body.toString()), "Content-Type: application/json"));
    }

    @Override
    public void close() {
        Rig.join(server.close());
    }
}
