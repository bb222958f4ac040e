package dev.lintel.protocols.rpc;

import java.time.Duration;

/** Tells the listener what happens on one endpoint. {@code name} is safe to show. */
record EndpointEvents(RpcListener listener, Dialect dialect, String name) {
    void called(String method, String outcome, Duration took) {
        listener.called(dialect.chain(), name, method, outcome, took);
    }

    void failed(String what) {
        listener.healthChanged(false, sentence(what));
    }

    void oddity(String kind) {
        listener.oddity(dialect.chain(), kind);
    }

    void recovered() {
        listener.healthChanged(true, sentence("is answering again"));
    }

    String sentence(String what) {
        return "RPC endpoint " + name + " for " + dialect.subject() + " " + what + ".";
    }
}
