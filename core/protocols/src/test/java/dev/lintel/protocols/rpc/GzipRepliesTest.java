package dev.lintel.protocols.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.resource.ContentCoding;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A node that answers in gzip those who ask for it. Its chain's id, and every account's code, is 1. */
class GzipRepliesTest {
    private static final int LIMIT = 1 << 20;

    private final Vertx vertx = Vertx.vertx();

    @AfterEach
    void stop() {
        vertx.close();
    }

    @Test
    void aReplyIsUnpacked() {
        assertThat(codeFrom(ContentCoding.GZIP::encode)).isEqualTo(Bytes.fromHex("0x01"));
    }

    @Test
    void theLimitIsOnTheUnpackedSize() {
        Bytes padding = Bytes.utf8(" ".repeat(LIMIT));

        assertThatThrownBy(() -> codeFrom(reply -> ContentCoding.GZIP.encode(Bytes.concat(List.of(reply, padding)))))
                .hasMessageContaining("more than the limit of " + LIMIT + " bytes");
    }

    @Test
    void aReplyThatIsCutShortIsAFailure() {
        assertThatThrownBy(
                        () -> codeFrom(reply -> ContentCoding.GZIP.encode(reply).slice(0, 20)))
                .hasMessageContaining("not valid gzip");
    }

    private Bytes codeFrom(UnaryOperator<Bytes> pack) {
        int port = vertx.createHttpServer()
                .requestHandler(request -> request.body().onSuccess(call -> {
                    JsonObject reply = JsonObject.of(
                            "jsonrpc", "2.0", "id", call.toJsonObject().getValue("id"), "result", "0x01");
                    request.response()
                            .putHeader("Content-Encoding", request.getHeader("Accept-Encoding"))
                            .end(Buffer.buffer(
                                    pack.apply(Bytes.utf8(reply.encode())).toArray()));
                }))
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join()
                .actualPort();
        return new RpcPool(vertx, new RpcLimits(Duration.ofSeconds(60), 4, 4, LIMIT), RpcListener.NONE)
                .nodes(Map.of(ChainId.MAINNET, List.of(EndpointUrl.parse("http://127.0.0.1:" + port))))
                .get(ChainId.MAINNET)
                .code(Address.ZERO, BlockTag.LATEST)
                .await()
                .indefinitely();
    }
}
