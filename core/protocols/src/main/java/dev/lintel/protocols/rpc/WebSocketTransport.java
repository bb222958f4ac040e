package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.outbound.Exchange;
import dev.lintel.protocols.runtime.Parties;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.WebSocket;
import io.vertx.core.http.WebSocketClient;
import io.vertx.core.http.WebSocketConnectOptions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** JSON-RPC over one WebSocket, which is opened at first use and again after it is lost. */
final class WebSocketTransport implements Transport {
    private static final String SUBSCRIPTION_ID = "newHeads";
    private static final Duration SUSPECT_SILENCE = Duration.ofSeconds(1);

    private final WebSocketClient client;
    private final EndpointUrl url;
    private final Duration connectTimeout;
    private @Nullable Connection connection;

    WebSocketTransport(WebSocketClient client, EndpointUrl url, Duration connectTimeout) {
        this.client = client;
        this.url = url;
        this.connectTimeout = connectTimeout;
    }

    @Override
    public void exchange(JsonNode payload, Parties parties, Promise<JsonNode> reply) {
        connection().send(payload, reply);
    }

    @Override
    public boolean announceHeadsTo(Consumer<JsonNode> listener) {
        return connection().subscribe(listener);
    }

    private synchronized Connection connection() {
        if (connection == null || connection.closed) {
            WebSocketConnectOptions options =
                    url.aim(new WebSocketConnectOptions()).setAllowOriginHeader(false);
            connection = new Connection(client.connect(options.setTimeout(connectTimeout.toMillis())));
        }
        return connection;
    }

    private record Pending(boolean batch, Promise<JsonNode> reply) {}

    private static final class Connection {
        private final Future<WebSocket> socket;
        private final Map<String, Pending> pending = new ConcurrentHashMap<>();
        private final AtomicReference<@Nullable Consumer<JsonNode>> listener = new AtomicReference<>();
        private final AtomicLong messages = new AtomicLong();
        private volatile boolean subscribed;
        private volatile boolean closed;

        Connection(Future<WebSocket> connecting) {
            socket = connecting
                    .onFailure(failure -> close(Exchange.describe(failure)))
                    .onSuccess(open -> {
                        open.textMessageHandler(text -> receive(Buffer.buffer(text)))
                                .binaryMessageHandler(this::receive);
                        open.closeHandler(end -> close("closed the connection"));
                        open.exceptionHandler(failure -> abandon(open));
                    });
        }

        void send(JsonNode payload, Promise<JsonNode> reply) {
            List<String> ids = idsOf(payload);
            long heard = messages.get();
            long sent = System.nanoTime();
            ids.forEach(id -> pending.put(id, new Pending(payload.isArray(), reply)));
            reply.future().onComplete(ended -> {
                ids.forEach(pending::remove);
                // Given up on with nothing heard since it was sent: the connection may be dead without being closed.
                if (!closed && messages.get() == heard && System.nanoTime() - sent > SUSPECT_SILENCE.toNanos()) {
                    socket.onSuccess(this::abandon);
                }
            });
            write(payload).onFailure(failure -> reply.tryFail(Fault.DOWN.because(Exchange.describe(failure))));
        }

        boolean subscribe(Consumer<JsonNode> onHead) {
            if (listener.getAndSet(onHead) == null) {
                write(Wire.request("eth_subscribe", "newHeads").put("id", SUBSCRIPTION_ID));
            }
            return subscribed;
        }

        private Future<Void> write(JsonNode payload) {
            return socket.compose(open -> open.writeTextMessage(payload.toString()));
        }

        private void receive(Buffer text) {
            messages.incrementAndGet();
            Wire.parse(text).ifPresent(message -> {
                Consumer<JsonNode> onHead = listener.get();
                if (message.path("id").asText().equals(SUBSCRIPTION_ID)) {
                    subscribed = message.hasNonNull("result");
                } else if (message.has("method") && onHead != null) {
                    onHead.accept(message.at("/params/result"));
                } else if (message.has("error") && !message.hasNonNull("id")) {
                    // It does not say which request it refuses. If there is a batch, that is the likely one.
                    boolean batches = pending.values().stream().anyMatch(Pending::batch);
                    pending.values().stream()
                            .filter(request -> request.batch == batches)
                            .forEach(request -> request.reply.tryComplete(message));
                } else {
                    idsOf(message).stream()
                            .map(pending::get)
                            .filter(Objects::nonNull)
                            .findFirst()
                            .ifPresent(request -> request.reply.tryComplete(message));
                }
            });
        }

        private void abandon(WebSocket open) {
            close("broke off the connection");
            open.close();
        }

        private void close(String what) {
            closed = true;
            subscribed = false;
            pending.values().forEach(request -> request.reply.tryFail(Fault.DOWN.because(what)));
        }

        private static List<String> idsOf(JsonNode message) {
            return (message.isArray() ? message.valueStream() : Stream.of(message))
                    .map(one -> one.path("id").asText())
                    .toList();
        }
    }
}
