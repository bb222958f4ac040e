package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bloom;
import dev.lintel.protocols.chain.Log;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads the logs of known blocks from one endpoint, and does not take its word for it: a node whose index lags answers
 * {@code eth_getLogs} with a short list and no error. All logs are read, not only the wanted ones, because only then
 * can they be checked against the bloom in the header.
 */
final class LogReader {
    /** Up to this many blocks are read one by one, which has the stronger check. */
    private static final int FEW = 8;

    private static final int WIDEST_RANGE = 512;

    private final Channel channel;
    private volatile int range = 32;

    LogReader(Channel channel) {
        this.channel = channel;
    }

    /** The logs of some blocks from the front of a list, and how many blocks that was: at least one. */
    record Portion(int blocks, List<Log> logs) {}

    Uni<Portion> read(List<BlockHeader> blocks) {
        int width = range;
        long end = blocks.get(0).number() + width;
        List<BlockHeader> within =
                blocks.stream().takeWhile(block -> block.number() < end).toList();
        if (blocks.size() <= FEW || within.size() == 1) {
            range = blocks.size() <= FEW ? width : grown(width);
            return ofBlock(blocks.get(0)).map(logs -> new Portion(1, logs));
        }
        int half = (int) (within.get(within.size() - 1).number() - within.get(0).number() + 1) / 2;
        return ofRange(within)
                .invoke(portion -> range = portion.blocks == within.size() ? grown(width) : portion.blocks)
                .onFailure(RpcException.of(Fault.TIMEOUT))
                .invoke(() -> range = half)
                .onFailure(RpcException.declined(Fault.RANGE))
                .recoverWithUni(() -> {
                    range = half;
                    return read(blocks);
                });
    }

    /** Slower than it shrinks, so that a fixed limit is run into only now and then. */
    private static int grown(int width) {
        return Math.min(WIDEST_RANGE, width + 1 + width / 8);
    }

    /** Ends with the first block that has to be read by itself, so that a portion never takes more than three calls. */
    private Uni<Portion> ofRange(List<BlockHeader> blocks) {
        ObjectNode filter = Wire.object()
                .put("fromBlock", Wire.quantity(blocks.get(0).number()))
                .put("toBlock", Wire.quantity(blocks.get(blocks.size() - 1).number()));
        return channel.send(Wire.request("eth_getLogs", filter)).map(Wire::logs).chain(all -> {
            Map<BlockRef, List<Log>> byBlock = all.stream().collect(Collectors.groupingBy(Log::block));
            List<List<Log>> certain = blocks.stream()
                    .takeWhile(block -> isCertainlyAll(block, byBlock.getOrDefault(block.ref(), List.of())))
                    .map(block -> byBlock.getOrDefault(block.ref(), List.of()))
                    .toList();
            Stream<Log> logs = certain.stream().flatMap(List::stream);
            return certain.size() == blocks.size()
                    ? Uni.createFrom().item(new Portion(blocks.size(), logs.toList()))
                    : ofBlock(blocks.get(certain.size()))
                            .map(more -> new Portion(
                                    certain.size() + 1,
                                    Stream.concat(logs, more.stream()).toList()));
        });
    }

    private boolean hasReceipts() {
        return !channel.lacks("eth_getBlockReceipts");
    }

    private Uni<List<Log>> ofBlock(BlockHeader block) {

        return channel.send(
                        Wire.request("eth_getBlockReceipts", block.ref().hash().hex()))
                .map(receipts -> {
                    if (receipts.size() < block.transactions()) {
                        throw incomplete(block);
                    }
                    return checked(
                            block,
                            receipts.valueStream()
                                    .flatMap(receipt -> Wire.logs(receipt.path("logs")).stream())
                                    .toList());
                })
                .onFailure(RpcException.declined(Fault.RANGE))
                .recoverWithUni(() -> byHash(block));
    }

    private Uni<List<Log>> byHash(BlockHeader block) {
        return channel.send(Wire.request("eth_getLogs", Wire.byHash(block.ref().hash())))
                .map(logs -> checked(block, Wire.logs(logs)));
    }

    private static List<Log> checked(BlockHeader block, List<Log> logs) {
        if (!logs.stream().allMatch(log -> log.block().equals(block.ref())) || !explainsBloom(block, logs)) {
            throw incomplete(block);
        }
        return logs;
    }

    /** A log that is missing can hide behind another with the same bits, but not if every transaction shows one. */
    private boolean isCertainlyAll(BlockHeader block, List<Log> logs) {
        boolean everyTransaction =
                logs.stream().map(Log::transactionHash).distinct().count() >= block.transactions();
        return explainsBloom(block, logs) && (everyTransaction || !hasReceipts());
    }

    private static boolean explainsBloom(BlockHeader block, List<Log> logs) {
        return block.bloom().isBlank() || block.bloom().isWithin(Bloom.of(logs));
    }

    private static RpcException incomplete(BlockHeader block) {
        return Fault.BEHIND.because("gave only part of the logs of block " + block.number());
    }
}
