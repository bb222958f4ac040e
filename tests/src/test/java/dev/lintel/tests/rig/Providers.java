package dev.lintel.tests.rig;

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
}
