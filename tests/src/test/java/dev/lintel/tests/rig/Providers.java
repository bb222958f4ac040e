package dev.lintel.tests.rig;

import com.fasterxml.jackson.databind.node.ObjectNode;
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

    /** Avalanche, whose headers have the bloom of the block before. {@code marked} is whether they also say so. */
    public static void lateBlooms(RpcProxy proxy, boolean marked) {
        changeHeaders(
                proxy,
                (header, node) -> node.apply(request("eth_getBlockByHash", header.get("parentHash"), false))
                        .map(parent -> {
                            header.put(
                                    "logsBloom", parent.at("/result/logsBloom").asText("0x" + "0".repeat(512)));
                            return marked
                                    ? header.put(
                                            "settledHeight",
                                            parent.at("/result/number").asText("0x0"))
                                    : header;
                        }));
    }

    /** Sei, whose blooms have bits that no log explains. */
    public static void strayBloomBit(RpcProxy proxy) {
        changeHeaders(
                proxy,
                (header, node) -> Future.succeededFuture(
                        header.put("logsBloom", header.get("logsBloom").asText().replaceFirst("0(?!x)", "1"))));
    }

    /** BSC's public nodes. */
    public static void noLogQueries(RpcProxy proxy) {
        proxy.meddle(
                call -> RpcProxy.is(call, "eth_getLogs"),
                (call, node) -> RpcProxy.error(call, -32005, "limit exceeded"));
    }

    /** Rewrites each header that the node gives. */
    public static void changeHeaders(RpcProxy proxy, RpcProxy.Meddler change) {
        proxy.meddle(
                call -> call.get("method").asText().startsWith("eth_getBlockBy"),
                (call, node) -> node.apply(call)
                        .compose(reply -> reply.get("result") instanceof ObjectNode header
                                ? change.answer(header, node).map(reply)
                                : Future.succeededFuture(reply)));
    }

    private static ObjectNode request(String method, Object... params) {
        return Rig.JSON
                .createObjectNode()
                .put("jsonrpc", "2.0")
                .put("id", 1)
                .put("method", method)
                .set("params", Rig.JSON.valueToTree(params));
    }
}
