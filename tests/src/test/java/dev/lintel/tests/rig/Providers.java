package dev.lintel.tests.rig;

import io.vertx.core.Future;

/** Stand-ins for the kinds of node that Lintel bundles, each as a proxy's habit in front of an honest node. */
public final class Providers {

    private Providers() {}

    /** EthStorage's nodes. */
    public static void callsOnly(RpcProxy proxy) {
        proxy.meddle(
                call -> !RpcProxy.is(call, "eth_chainId") && !RpcProxy.is(call, "eth_call"),
                (call, node) -> RpcProxy.error(
                        call,
                        -32601,
                        "the method " + call.get("method").asText() + " does not exist/is not available"));
    }

    /** A chain where storage costs more gas, or a provider with a low cap. An estimate above the cap is refused in these words. */
    public static void estimating(RpcProxy proxy, double factor, long cap, String refusal) {
        proxy.meddle(
                call -> RpcProxy.is(call, "eth_estimateGas"),
                (call, node) -> node.apply(call).compose(reply -> {
                    if (!reply.has("result")) {
                        return Future.succeededFuture(reply);
                    }
                    long gas = (long) (Long.decode(reply.get("result").asText()) * factor);
                    return gas > cap
                            ? RpcProxy.error(call, -32000, refusal)
                            : RpcProxy.result(call, "0x" + Long.toHexString(gas));
                }));
    }
}
