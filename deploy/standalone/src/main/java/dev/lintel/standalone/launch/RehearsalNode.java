package dev.lintel.standalone.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.AbiTypes;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Bytes;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.time.Instant;
import java.util.Arrays;

/**
 * What archive-classes.sh rehearses against, so that the classes of a read that succeeds are archived too. It stands in for a node of
 * chain 1 with one block, where every contract is an ERC-5219 site of one page. It listens on loopback, and prints its port.
 */
public final class RehearsalNode {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Bytes RESOLVE_MODE = Signature.parse("resolveMode()").selector();
    private static final Bytes MODE = Bytes.wrap(Arrays.copyOf("5219".getBytes(UTF_8), 32));
    private static final Bytes PAGE = AbiEncoder.encode(
            AbiTypes.parseList("(uint16,string,(string,string)[])", 3),
            Values.of(BigInteger.valueOf(200), "A page", Values.of(Values.of("Content-Type", "text/plain"))));

    private RehearsalNode() {}

    public static void main(String... args) {
        Vertx.vertx()
                .createHttpServer()
                .requestHandler(request -> request.body()
                        .map(body -> answer(parse(body)).toString())
                        .onComplete(
                                request.response()::end,
                                failure -> request.connection().close()))
                .listen(0, "127.0.0.1")
                .onSuccess(server -> System.out.println(server.actualPort()));
    }

    private static JsonNode parse(Buffer body) {
        try {
            return JSON.readTree(body.getBytes());
        } catch (IOException notJson) {
            throw new UncheckedIOException(notJson);
        }
    }

    private static JsonNode answer(JsonNode call) {
        if (call.isArray()) {
            return JSON.createArrayNode()
                    .addAll(call.valueStream().map(RehearsalNode::answer).toList());
        }
        ObjectNode reply = JSON.createObjectNode().put("jsonrpc", "2.0").set("id", call.get("id"));
        boolean asksForMode = call.at("/params/0/data").asText().equals(RESOLVE_MODE.hex());
        switch (call.path("method").asText()) {
            case "eth_chainId" -> reply.put("result", "0x1");
            case "eth_call" -> reply.put("result", (asksForMode ? MODE : PAGE).hex());
            case "eth_getBlockByNumber", "eth_getBlockByHash" ->
                reply.putObject("result")
                        .put("number", "0x0")
                        .put("hash", "0x" + "1".repeat(64))
                        .put("parentHash", "0x" + "0".repeat(64))
                        .put("timestamp", "0x" + Long.toHexString(Instant.now().getEpochSecond()));
            default -> reply.putObject("error").put("code", -32601).put("message", "Method not found");
        }
        return reply;
    }
}
