package dev.lintel.service.internals;

import io.netty.handler.codec.http.HttpObject;
import io.netty.util.ReferenceCountUtil;
import io.quarkus.netty.runtime.virtual.VirtualClientConnection;
import io.quarkus.netty.runtime.virtual.VirtualResponseHandler;
import io.quarkus.vertx.http.runtime.VertxHttpRecorder;

/** A connection to this process's own HTTP server, with no socket. It needs {@code quarkus.http.virtual}. */
public final class InMemoryConnection implements AutoCloseable {
    /** Takes what the server sends. */
    public interface Listener {
        /** One of Netty's HTTP messages. It is released when this returns. */
        void received(Object message);

        void closed();
    }

    private final VirtualClientConnection<?> connection;

    public InMemoryConnection(Listener listener) {
        connection = VirtualClientConnection.connect(
                new VirtualResponseHandler() {
                    @Override
                    public void handleMessage(Object message) {
                        try {
                            listener.received(message);
                        } finally {
                            ReferenceCountUtil.release(message);
                        }
                    }

                    @Override
                    public void close() {
                        listener.closed();
                    }
                },
                VertxHttpRecorder.VIRTUAL_HTTP);
    }

    public void send(HttpObject message) {
        connection.sendMessage(message);
    }

    @Override
    public void close() {
        connection.close();
    }
}
