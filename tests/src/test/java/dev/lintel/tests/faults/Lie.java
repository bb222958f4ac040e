package dev.lintel.tests.faults;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** A way in which a node can try to have another page served. */
enum Lie {
    WRONG_CALL_RESULTS(
            true,
            changing("eth_call", result -> TextNode.valueOf(result.asText().replace(hex("truth"), hex("FALSE"))))),
    WRONG_STORAGE_READS(true, changing("eth_getStorageAt", result -> TextNode.valueOf("0x" + "11".repeat(32)))),
    WRONG_VALUES_BESIDE_RIGHT_PROOFS(true, editing("eth_getProof", proof -> {
        proof.put("storageHash", "0x" + "11".repeat(32)).put("codeHash", "0x" + "11".repeat(32));
        proof.get("storageProof").forEach(slot -> ((ObjectNode) slot).put("value", "0x1"));
    })),
    AN_EMPTY_ACCESS_LIST(true, editing("eth_createAccessList", list -> list.putArray("accessList"))),
    A_MISLEADING_ACCESS_LIST(
            true,
            editing(
                    "eth_createAccessList",
                    list -> list.putArray("accessList")
                            .addObject()
                            .put("address", DevChain.OWNER.hex())
                            .putArray("storageKeys")
                            .add("0x01")
                            .add("0x" + "22".repeat(32)))),
    NO_ACCESS_LIST(true, refusing("eth_createAccessList", -32601, "the method does not exist")),
    A_CHANGED_LEAF(
            false, changing("eth_getProof", proof -> Rig.json(proof.toString().replace(hex("truth"), hex("FALSE"))))),
    NO_LEAF(
            false,
            editing("eth_getProof", proof -> proof.get("storageProof").forEach(slot -> dropLast(slot.get("proof"))))),
    NO_STORAGE_PROOFS(false, editing("eth_getProof", proof -> proof.putArray("storageProof"))),
    AN_EMPTY_STORAGE_TRIE(
            false,
            editing(
                    "eth_getProof",
                    proof -> proof.get("storageProof")
                            .forEach(slot -> ((ObjectNode) slot)
                                    .put("value", "0x0")
                                    .putArray("proof")
                                    .add("0x80")))),
    NO_ACCOUNT(false, editing("eth_getProof", proof -> dropLast(proof.get("accountProof")))),
    ANOTHER_ACCOUNT(false, asking("eth_getProof", 0, DevChain.OWNER.hex())),
    AN_OLDER_BLOCK(false, asking("eth_getProof", 2, "0x1")),
    A_NULL_PROOF(false, changing("eth_getProof", proof -> NullNode.getInstance())),
    A_PROOF_OF_ANOTHER_FORM(
            false,
            editing(
                    "eth_getProof",
                    proof -> proof.putArray("accountProof").add(7).add("0xzz").addObject())),
    OTHER_CODE(false, changing("eth_getCode", code -> TextNode.valueOf(code.asText() + "00"))),
    NO_CODE(false, changing("eth_getCode", code -> TextNode.valueOf("0x"))),
    NO_SUCH_METHOD(false, refusing("eth_getProof", -32601, "the method does not exist")),
    PRUNED_STATE(false, refusing("eth_getProof", -32000, "missing trie node")),
    A_REVERT_FOR_A_PROOF(false, refusing("eth_getProof", 3, "execution reverted")),
    NO_METHOD_FOR_CODE(false, refusing("eth_getCode", -32601, "the method does not exist")),
    ANOTHER_STATE_ROOT(false, editing("eth_getBlockByNumber", block -> block.put("stateRoot", "0x" + "00".repeat(32))));

    /** Whether nothing that it changes is ever used. */
    final boolean isHarmless;

    @SuppressWarnings("ImmutableEnumChecker") // None has any state.
    final RpcProxy.Meddler meddler;

    Lie(boolean isHarmless, RpcProxy.Meddler meddler) {
        this.isHarmless = isHarmless;
        this.meddler = meddler;
    }

    static RpcProxy.Meddler editing(String method, Consumer<ObjectNode> edit) {
        return changing(method, result -> {
            edit.accept((ObjectNode) result);
            return result;
        });
    }

    private static RpcProxy.Meddler changing(String method, UnaryOperator<JsonNode> change) {
        return (call, node) -> node.apply(call)
                .map(reply -> RpcProxy.is(call, method) && reply.hasNonNull("result")
                        ? reply.set("result", change.apply(reply.get("result")))
                        : reply);
    }

    private static RpcProxy.Meddler asking(String method, int parameter, String instead) {
        return (call, node) -> {
            if (RpcProxy.is(call, method)) {
                ((ArrayNode) call.get("params")).set(parameter, instead);
            }
            return node.apply(call);
        };
    }

    private static RpcProxy.Meddler refusing(String method, int code, String message) {
        return (call, node) -> RpcProxy.is(call, method) ? RpcProxy.error(call, code, message) : node.apply(call);
    }

    private static void dropLast(JsonNode nodes) {
        ((ArrayNode) nodes).remove(nodes.size() - 1);
    }

    private static String hex(String text) {
        return Bytes.utf8(text).hex().substring(2);
    }
}
