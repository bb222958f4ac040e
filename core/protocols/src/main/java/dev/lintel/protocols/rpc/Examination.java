package dev.lintel.protocols.rpc;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.rpc.EndpointFacts.Finding;
import dev.lintel.protocols.rpc.EndpointFacts.Verdict;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongFunction;
import java.util.function.Supplier;

/** Asks one endpoint for each thing that Lintel uses, one after another, in some fifty calls. */
final class Examination {
    private static final Duration PATIENCE = Duration.ofSeconds(8);
    private static final int BLOCKS_TIMED = 100;

    /** Past what a full node of any client keeps. */
    private static final long OLD = 200_000;

    private static final List<Long> LOG_RANGES =
            List.of(100_000L, 10_000L, 5000L, 2000L, 1000L, 500L, 100L, 50L, 10L, 5L, 1L);

    /** A provider may charge for each call of a batch, and larger ones gain little. */
    private static final List<Long> BATCH_SIZES = List.of(25L, 10L, 5L, 3L, 2L);

    private static final Duration SUBSCRIPTION_POLL = Duration.ofMillis(50);
    private static final int SUBSCRIPTION_POLLS = 60;

    private final Endpoint endpoint;
    private final Channel channel;
    private final Map<Ability, Finding> findings = new EnumMap<>(Ability.class);
    private Optional<BlockHeader> latest = Optional.empty();
    private Optional<Duration> blockTime = Optional.empty();

    Examination(Endpoint endpoint) {
        this.endpoint = endpoint;
        this.channel = endpoint.channel;
    }

    Uni<EndpointFacts> run() {
        endpoint.forgetIdentity();
        return check(
                        Ability.CHAIN_ID,
                        () -> Uni.createFrom()
                                .item(Finding.yes(
                                        endpoint.events.dialect().chain().toString())))
                .chain(right -> right ? ofCalls() : Uni.createFrom().voidItem())
                .map(done ->
                        new EndpointFacts(endpoint.events.name(), Collections.unmodifiableMap(findings), blockTime));
    }

    private Uni<?> ofCalls() {
        return answers(
                        Ability.CALLS,
                        () -> channel.send(Wire.emptyCall("latest")).map(Wire::bytes))
                .call(() -> answers(Ability.BLOCKS, () -> header("latest").invoke(head -> latest = Optional.of(head))))
                .call(() -> latest.map(this::ofBlocks).orElse(Uni.createFrom().item(false)))
                .call(() -> check(
                        Ability.BATCH_SIZE,
                        () -> largest(
                                BATCH_SIZES,
                                "calls",
                                size -> channel.sendWhole(
                                        Collections.nCopies((int) size, Wire.request("eth_chainId"))))));
    }

    private Uni<Boolean> ofBlocks(BlockHeader head) {
        long old = Math.max(Math.min(1, head.number()), head.number() - OLD);
        return check(
                        Ability.CALLS_BY_HASH,
                        () -> endpoint.honoursHashes()
                                .chain(honours -> honours
                                        ? channel.send(Wire.emptyCall(
                                                        Wire.byHash(head.ref().hash())))
                                                .replaceWith(Finding.yes(""))
                                        : Uni.createFrom().item(Finding.no("ignores or refuses a block hash"))))
                .call(() -> answers(
                        Ability.CODE_AND_STORAGE,
                        () -> endpoint.code(Address.ZERO, BlockTag.LATEST)
                                .chain(() ->
                                        endpoint.storage(Address.ZERO, Bytes.wrap(new byte[32]), BlockTag.LATEST))))
                .call(() -> check(
                        Ability.OLD_STATE,
                        () -> channel.send(Wire.emptyCall(Wire.quantity(old)))
                                .replaceWith(Finding.yes("as far back as block " + old))))
                .call(() -> check(
                        Ability.RECEIPTS,
                        () -> channel.send(Wire.request(
                                        "eth_getBlockReceipts",
                                        head.ref().hash().hex()))
                                .map(receipts -> receipts.isArray() && receipts.size() >= head.transactions()
                                        ? Finding.yes("")
                                        : Finding.no("gave too few"))))
                .call(() -> check(Ability.LOG_RANGE, () -> logRange(head.number())))
                .call(() -> check(
                        Ability.FINALITY,
                        () -> header("finalized")
                                .map(block -> Finding.yes(
                                        Math.max(0, head.number() - block.number()) + " blocks behind the head"))))
                .call(() -> check(Ability.PROOFS, () -> proof(head.ref())))
                .call(() -> answers(Ability.ACCESS_LISTS, () -> RpcState.showLists(endpoint)))
                .call(() -> check(
                        Ability.WEB_SOCKET,
                        () -> channel.isWebSocket()
                                ? subscription(SUBSCRIPTION_POLLS)
                                : Uni.createFrom().item(Finding.no("is not a ws:// or wss:// URL"))))
                .call(() -> timeBlocks(head));
    }

    /** A dev chain's first block may have no real state root. */
    private Uni<Finding> proof(BlockRef head) {
        return head.number() == 0
                ? Uni.createFrom()
                        .item(new Finding(Verdict.UNKNOWN, "has no block but its first", OptionalLong.empty()))
                : RpcState.stateRoot(endpoint, head)
                        .call(root -> RpcState.proof(endpoint, Address.ZERO, List.of(), head)
                                .invoke(reply -> RpcState.accountIn(reply, Address.ZERO, root)))
                        .replaceWith(Finding.yes(""));
    }

    private Uni<Finding> logRange(long head) {
        return largest(
                LOG_RANGES.stream()
                        .map(width -> Math.min(width, head + 1))
                        .distinct()
                        .toList(),
                "blocks",
                width -> channel.send(Wire.request(
                                "eth_getLogs",
                                Wire.range(head - width + 1, head).put("address", Address.STRANGER.hex())))
                        .map(Wire::logs));
    }

    /** The first block is left out, since its time is whatever the chain's maker chose. */
    private Uni<?> timeBlocks(BlockHeader head) {
        long count = Math.min(BLOCKS_TIMED, head.number() - 1);
        return count < 1
                ? Uni.createFrom().voidItem()
                : endpoint.run(
                        it -> header(Wire.quantity(head.number() - count))
                                .invoke(old -> blockTime = Optional.of(Duration.between(old.time(), head.time())
                                        .dividedBy(count))),
                        PATIENCE,
                        Endpoint.Manner.WAITING);
    }

    /** Tries sizes from the largest down. */
    private static Uni<Finding> largest(List<Long> sizes, String unit, LongFunction<Uni<?>> attempt) {
        long size = sizes.get(0);
        return attempt.apply(size)
                .replaceWith(
                        new Finding(Verdict.YES, "at least " + size + " " + unit + " at once", OptionalLong.of(size)))
                .onFailure(
                        RpcException.of(Fault.TIMEOUT, Fault.NO_METHOD).negate().and(refusal -> sizes.size() > 1))
                .recoverWithUni(() -> largest(sizes.subList(1, sizes.size()), unit, attempt));
    }

    private Uni<Finding> subscription(int polls) {
        if (channel.announceHeadsTo(header -> {})) {
            return Uni.createFrom().item(Finding.yes(""));
        }
        return polls == 0
                ? Uni.createFrom().item(Finding.no("did not take a subscription to newHeads"))
                : Threads.pause(SUBSCRIPTION_POLL).chain(() -> subscription(polls - 1));
    }

    private Uni<BlockHeader> header(String tag) {
        return channel.send(Wire.blockRequest(tag)).map(Wire::header);
    }

    private Uni<Boolean> answers(Ability ability, Supplier<Uni<?>> question) {
        return check(ability, () -> question.get().replaceWith(Finding.yes("")));
    }

    private Uni<Boolean> check(Ability ability, Supplier<Uni<Finding>> question) {
        return endpoint.run(it -> question.get(), PATIENCE, Endpoint.Manner.WAITING)
                .map(outcome -> {
                    Finding found =
                            outcome.succeeded() ? outcome.result() : of(ability, RpcException.from(outcome.cause()));
                    findings.put(ability, found);
                    return found.verdict() == Verdict.YES;
                });
    }

    /** Reads do without blocks only where there is no such method. */
    private static Finding of(Ability ability, RpcException refusal) {
        boolean settled = ability == Ability.BLOCKS
                ? refusal.fault == Fault.NO_METHOD
                : !RpcException.of(Fault.RATE, Fault.DOWN, Fault.TIMEOUT).test(refusal);
        return new Finding(settled ? Verdict.NO : Verdict.UNKNOWN, refusal.what, OptionalLong.empty());
    }
}
