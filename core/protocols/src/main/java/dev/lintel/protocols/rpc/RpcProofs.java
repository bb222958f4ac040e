package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.evm.Header;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.StateReader;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.verify.Anchor;
import dev.lintel.protocols.verify.ProofSource;
import io.smallrye.mutiny.CompositeException;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Asks a chain's endpoints for headers, proofs and code. One whose answer fails its check is counted, and the next is asked. */
record RpcProofs(Failover failover, StateReader state) implements Anchor, ProofSource {
    private static final String WRONG = "wrong-proof";

    /** A node that is taking a block in can give, for an instant, a proof from the next one. */
    private static final Duration SECOND_TRY = Duration.ofMillis(50);

    @Override
    public Uni<Optional<Claim>> block(BlockTag at) {
        OptionalLong number =
                at instanceof BlockTag.Height height ? OptionalLong.of(height.number()) : OptionalLong.empty();
        return failover.run(
                endpoint -> endpoint.channel
                        .send(Wire.blockRequest(number.isPresent() ? Wire.quantity(number.getAsLong()) : "latest"))
                        .map(reply -> {
                            BlockHeader block = Wire.header(reply);
                            Optional<Header> header = headerIn(reply)
                                    .filter(it -> Bytes.word(it.hash())
                                                    .equals(block.ref().hash())
                                            && it.number() == block.number());
                            if (block.number() != number.orElse(block.number())
                                    || (header.isEmpty()
                                            && Header.unknownAmong(
                                                            membersOf(reply).keySet())
                                                    .isEmpty())) {
                                throw wrong(endpoint, "gave a header that is not that of its block");
                            }
                            return Optional.of(new Claim(block, header));
                        }),
                RpcException.of(Fault.NO_METHOD),
                Optional.empty());
    }

    @Override
    public <T> Uni<T> fetch(Order order, BlockRef block, Function<List<Bytes>, Optional<T>> check) {
        Uni<T> attempt = failover.run(endpoint -> endpoint.at(block, tag -> send(endpoint, order, tag))
                .emitOn(Threads.ANALYSIS)
                .map(replies -> check.apply(preimagesIn(replies))
                        .orElseThrow(() ->
                                wrong(endpoint, "gave a proof or code that does not match block " + block.number()))));
        return attempt.onFailure(LintelException.of(Problem.CORRUPT_DATA))
                .recoverWithUni(() -> Threads.pause(SECOND_TRY).replaceWith(attempt));
    }

    @Override
    public Uni<Optional<Map<Address, List<Bytes>>>> hint(Call call, BlockRef block) {
        return state.accessList(call, block);
    }

    private record Replies(List<JsonNode> proofs, List<JsonNode> code, List<JsonNode> blocks) {}

    private static Uni<Replies> send(Endpoint endpoint, Order order, Object block) {
        return Uni.combine()
                .all()
                .unis(
                        endpoint.channel.sendAll(order.accounts().stream()
                                .map(it -> Wire.request(
                                        "eth_getProof",
                                        it.address().hex(),
                                        it.slots().stream().map(Bytes::hex).toList(),
                                        block))
                                .toList()),
                        endpoint.channel.sendAll(order.accounts().stream()
                                .filter(Account::withCode)
                                .map(it ->
                                        Wire.request("eth_getCode", it.address().hex(), block))
                                .toList()),
                        endpoint.channel.sendAll(order.headers().stream()
                                .map(number -> Wire.blockRequest(Wire.quantity(number)))
                                .toList()))
                .collectFailures()
                .with(Replies::new)
                .onFailure(CompositeException.class)
                .transform(all -> all.getCauses().get(0));
    }

    /** Nothing else in a reply is looked at, and what cannot be read is left out. */
    private static List<Bytes> preimagesIn(Replies replies) {
        Stream<JsonNode> nodes = replies.proofs.stream()
                .flatMap(reply -> Stream.concat(
                        Stream.of(reply.path("accountProof")),
                        reply.path("storageProof").valueStream().map(slot -> slot.path("proof"))))
                .flatMap(JsonNode::valueStream);
        return Stream.concat(
                        Stream.concat(nodes, replies.code.stream())
                                .map(JsonNode::asText)
                                .distinct()
                                .flatMap(hex -> Bytes.tryHex(hex).stream()),
                        replies.blocks.stream()
                                .flatMap(reply -> headerIn(reply).stream())
                                .map(header -> Bytes.wrap(header.encoded())))
                .toList();
    }

    private static Optional<Header> headerIn(JsonNode block) {
        try {
            return Optional.of(Header.of(membersOf(block)));
        } catch (IllegalArgumentException malformed) {
            return Optional.empty();
        }
    }

    private static Map<String, String> membersOf(JsonNode block) {
        return block.propertyStream()
                .filter(member -> !member.getValue().isNull())
                .collect(Collectors.toMap(
                        Map.Entry::getKey, member -> member.getValue().asText()));
    }

    private static RpcException wrong(Endpoint endpoint, String what) {
        endpoint.events.oddity(WRONG);
        return Fault.CORRUPT.because(what);
    }
}
