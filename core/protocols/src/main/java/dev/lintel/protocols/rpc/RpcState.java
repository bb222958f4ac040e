package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.StateReader;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.protocols.state.TrieProof;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Asks endpoints for access lists and proofs. Some give a proof of their newest block whatever is asked, and on some chains the
 * roots are constants. So nothing in a reply is used but what its proof leads to from the state root in the block's header.
 */
final class RpcState implements StateReader {
    private static final int ROOTS_KEPT = 16;

    /** A proof has a node for each digit of a hash at most. */
    private static final int MOST_NODES = 65;

    private final Failover failover;
    private final AsyncCache<BlockRef, Optional<Bytes>> roots = Caffeine.newBuilder()
            .maximumSize(ROOTS_KEPT)
            .expireAfter(Expiry.<BlockRef, Optional<Bytes>>writing(
                    (block, root) -> root.isPresent() ? Duration.ofMinutes(10) : Duration.ZERO))
            .buildAsync();

    RpcState(Failover failover) {
        this.failover = failover;
    }

    @Override
    public Uni<Optional<Map<Address, List<Bytes>>>> accessList(Call call, BlockRef block) {
        return ifOffered(endpoint -> accessList(endpoint, Wire.call(call), block)
                .call(list -> list.isEmpty()
                        ? endpoint.listsAccesses.get(() -> showLists(endpoint))
                        : Uni.createFrom().voidItem()));
    }

    @Override
    public Uni<Optional<Bytes>> fingerprint(Address account, BlockRef block) {
        return withRoot(
                block,
                (endpoint, root) -> proof(endpoint, account, List.of(), block)
                        .map(reply -> accountIn(reply, account, root)
                                .map(Bytes::keccak)
                                .orElse(ABSENT)));
    }

    @Override
    public Uni<Boolean> provesStorage(Address account, List<Bytes> slots, BlockRef block) {
        return withRoot(
                        block,
                        (endpoint, root) -> proof(endpoint, account, slots, block)
                                .map(reply -> accountIn(reply, account, root)
                                        .map(found -> hasProvenSlot(reply, TrieProof.storageRootOf(found), slots))
                                        .orElse(false)))
                .map(Optional.of(true)::equals);
    }

    /** A node may have the method and list nothing. This runs PUSH20 and BALANCE, and fails unless that account is listed. */
    static Uni<Boolean> showLists(Endpoint endpoint) {
        ObjectNode creation = Wire.object()
                .put("from", Address.ZERO.hex())
                .put("data", "0x73" + Address.STRANGER.hex().substring(2) + "31");
        return accessList(endpoint, creation, BlockTag.LATEST).map(list -> {
            if (!list.containsKey(Address.STRANGER)) {
                throw Fault.UNSUPPORTED.because("left an account out of an access list");
            }
            return true;
        });
    }

    /** A call that ran out of gas has not touched all that it would. */
    private static Uni<Map<Address, List<Bytes>>> accessList(Endpoint endpoint, ObjectNode call, BlockTag at) {
        return endpoint.sendAt(at, block -> Wire.request("eth_createAccessList", call, block))
                .map(reply -> {
                    String error = reply.path("error").asText("");
                    if (!reply.path("accessList").isArray()
                            || !(error.isEmpty()
                                    || error.toLowerCase(Locale.ROOT).contains("revert"))) {
                        throw Fault.UNSUPPORTED.because("gave no whole access list");
                    }
                    Map<Address, List<Bytes>> touched = new LinkedHashMap<>();
                    for (JsonNode entry : reply.path("accessList")) {
                        touched.merge(
                                understood(
                                        () -> new Address(entry.path("address").asText())),
                                understood(() -> entry.path("storageKeys")
                                        .valueStream()
                                        .map(Wire::bytes)
                                        .toList()),
                                (first, more) -> Stream.concat(first.stream(), more.stream())
                                        .toList());
                    }
                    return touched;
                });
    }

    static Uni<Bytes> stateRoot(Endpoint endpoint, BlockRef block) {
        return endpoint.channel
                .send(Wire.request("eth_getBlockByHash", block.hash().hex(), false))
                .map(header -> {
                    if (!Wire.header(header).ref().equals(block)) {
                        throw Fault.BEHIND.because("gave another block");
                    }
                    return understood(() -> Wire.bytes(header.path("stateRoot")));
                });
    }

    /** By the block's number, which every node takes. The check of the proof is what pins it to one block. */
    static Uni<JsonNode> proof(Endpoint endpoint, Address account, List<Bytes> slots, BlockRef block) {
        return endpoint.channel.send(Wire.request(
                "eth_getProof", account.hex(), slots.stream().map(Bytes::hex).toList(), Wire.quantity(block.number())));
    }

    /** What the state holds for an account. A node that names another storage root than its own proof does is not believed. */
    static Optional<Bytes> accountIn(JsonNode reply, Address account, Bytes stateRoot) {
        return understood(() -> {
            if (stateRoot.equals(TrieProof.EMPTY_ROOT)) {
                throw new IllegalArgumentException("a state that has a contract is not empty");
            }
            Optional<Bytes> found = TrieProof.valueOf(stateRoot, account.bytes(), nodesOf(reply.path("accountProof")));
            if (found.isPresent()
                    && !TrieProof.storageRootOf(found.get()).equals(Wire.bytes(reply.path("storageHash")))) {
                throw new IllegalArgumentException("the storage root is not the proven one");
            }
            return found;
        });
    }

    private static boolean hasProvenSlot(JsonNode reply, Bytes storageRoot, List<Bytes> slots) {
        return understood(() -> IntStream.range(0, slots.size())
                .anyMatch(i -> TrieProof.valueOf(
                                storageRoot,
                                slots.get(i),
                                nodesOf(reply.path("storageProof").path(i).path("proof")))
                        .filter(TrieProof::isSet)
                        .isPresent()));
    }

    private static List<Bytes> nodesOf(JsonNode proof) {
        return proof.valueStream().limit(MOST_NODES).map(Wire::bytes).toList();
    }

    /** An answer of another form is no fault of the endpoint, whose chain may keep its state in another way. */
    private static <T> T understood(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (IllegalArgumentException unreadable) {
            throw Fault.CORRUPT.because(
                    "gave an answer that does not match the block's state root, or has another form");
        }
    }

    private <T> Uni<Optional<T>> withRoot(BlockRef block, BiFunction<Endpoint, Bytes, Uni<T>> question) {
        return SharedAnswers.get(roots, block, () -> ifOffered(endpoint -> stateRoot(endpoint, block)))
                .chain(root -> root.map(it -> ifOffered(endpoint -> question.apply(endpoint, it)))
                        .orElse(Uni.createFrom().item(Optional.empty())));
    }

    /** Each endpoint is asked once. A refusal is not waited out, since reading the page again is as quick. */
    private <T> Uni<Optional<T>> ifOffered(Function<Endpoint, Uni<T>> question) {
        return failover.run(endpoint -> question.apply(endpoint).map(Optional::of), any -> true, Optional.empty());
    }
}
