package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Log;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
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

    private static final Predicate<Throwable> WORTH_ANOTHER_WAY = RpcException.of(
                    Fault.RATE, Fault.QUEUE_FULL, Fault.TIMEOUT, Fault.DENIED)
            .negate();

    private static final String RECEIPTS = "eth_getBlockReceipts";

    private final Channel channel;
    private final EndpointEvents events;
    private volatile int range = 32;

    /** The last block whose receipts did not come in time. */
    private volatile BlockRef slow = BlockRef.NONE;

    LogReader(Channel channel, EndpointEvents events) {
        this.events = events;
        this.channel = channel;
    }

    /** The logs of some blocks from the front of a list, and how many blocks that was: at least one. */
    record Portion(int blocks, List<Log> logs) {}

    Uni<Portion> read(List<BlockHeader> blocks, LogCheck.Search search) {
        int width = range;
        long end = blocks.get(0).number() + width;
        List<BlockHeader> within =
                blocks.stream().takeWhile(block -> block.number() < end).toList();
        if (blocks.size() <= FEW || within.size() == 1) {
            range = blocks.size() <= FEW ? width : grown(width);
            return ofBlock(blocks.get(0), search).map(logs -> new Portion(1, logs));
        }
        int half = (int) (within.get(within.size() - 1).number() - within.get(0).number() + 1) / 2;
        return ofRange(within, search)
                .invoke(portion -> range = portion.blocks == within.size() ? grown(width) : portion.blocks)
                .onFailure(RpcException.of(Fault.TIMEOUT))
                .invoke(() -> range = half)
                .onFailure(WORTH_ANOTHER_WAY)
                .recoverWithUni(() -> {
                    range = half;
                    return read(blocks, search);
                });
    }

    /** Slower than it shrinks, so that a fixed limit is run into only now and then. */
    private static int grown(int width) {
        return Math.min(WIDEST_RANGE, width + 1 + width / 8);
    }

    /** Ends with the first block that has to be read by itself, so that a portion never takes more than three calls. */
    private Uni<Portion> ofRange(List<BlockHeader> blocks, LogCheck.Search search) {
        ObjectNode filter =
                Wire.range(blocks.get(0).number(), blocks.get(blocks.size() - 1).number());
        return channel.send(Wire.request("eth_getLogs", filter)).map(Wire::logs).chain(all -> {
            Map<BlockRef, List<Log>> byBlock = all.stream().collect(Collectors.groupingBy(Log::block));
            List<LogCheck> certain = blocks.stream()
                    .map(block -> new LogCheck(block, byBlock.getOrDefault(block.ref(), List.of()), search))
                    .takeWhile(check -> check.explainsBloom() && check.passesAsQuery(channel.lacks(RECEIPTS)))
                    .toList();
            Stream<Log> logs = certain.stream().flatMap(check -> check.logs().stream());
            return certain.size() == blocks.size()
                    ? Uni.createFrom().item(new Portion(blocks.size(), logs.toList()))
                    : ofBlock(blocks.get(certain.size()), search)
                            .map(more -> new Portion(
                                    certain.size() + 1,
                                    Stream.concat(logs, more.stream()).toList()));
        });
    }

    /** By its receipts, and by a query if those are refused, malformed or do not add up. */
    private Uni<List<Log>> ofBlock(BlockHeader block, LogCheck.Search search) {
        return byReceipts(block, search)
                .onFailure(WORTH_ANOTHER_WAY)
                .recoverWithUni(refusal -> byQuery(block, search, RpcException.from(refusal))
                        .invoke(() -> {
                            if (!RpcException.of(Fault.NO_METHOD).test(refusal)) {
                                events.oddity("receipts");
                            }
                        }))
                .invoke(check -> {
                    if (!check.explainsBloom()) {
                        events.oddity("bloom");
                    }
                })
                .map(LogCheck::logs);
    }

    private Uni<LogCheck> byReceipts(BlockHeader block, LogCheck.Search search) {
        if (block.ref().equals(slow)) {
            slow = BlockRef.NONE;
            return Uni.createFrom()
                    .failure(Fault.OTHER.because("is slow to give the receipts of block " + block.number()));
        }
        return channel.send(Wire.request(RECEIPTS, block.ref().hash().hex()))
                .onFailure(RpcException.of(Fault.TIMEOUT))
                .invoke(() -> slow = block.ref())
                .map(receipts -> {
                    LogCheck check = new LogCheck(
                            block,
                            receipts.valueStream()
                                    .flatMap(receipt -> Wire.logs(receipt.path("logs")).stream())
                                    .toList(),
                            search);
                    if (receipts.size() < block.transactions() || !check.passesAsReceipts(receipts)) {
                        throw LogCheck.incomplete(block);
                    }
                    return check;
                });
    }

    private Uni<LogCheck> byQuery(BlockHeader block, LogCheck.Search search, RpcException ofReceipts) {
        boolean fellShort = ofReceipts.fault == Fault.BEHIND;
        return channel.send(Wire.request("eth_getLogs", Wire.byHash(block.ref().hash())))
                // The receipts were there and fell short, which is what the caller needs to hear.
                .onFailure(RpcException.declined(Fault.RANGE).and(refusal -> fellShort))
                .transform(refusal -> LogCheck.incomplete(block))
                .map(logs -> {
                    LogCheck check = new LogCheck(block, Wire.logs(logs), search);
                    // A fault of the receipts may pass. Without a bloom to check against, that is worth waiting for.
                    if (!check.passesAsQuery(ofReceipts.fault == Fault.NO_METHOD || (!fellShort && check.hasBloom()))) {
                        throw LogCheck.incomplete(block);
                    }
                    return check;
                });
    }
}
