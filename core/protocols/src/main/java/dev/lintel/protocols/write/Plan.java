package dev.lintel.protocols.write;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Mempool;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Stream;

/**
 * Transactions that must be mined in order.
 *
 * @param waived the data points that are registered with no publisher, because the plan uses them twice
 * @param warnings sentences that the signer should read first
 */
public record Plan(List<Write> writes, List<Bytes> waived, List<String> warnings) {
    public static final Plan NOTHING = new Plan(List.of(), List.of(), List.of());

    /** What the gas limits come to at a price. */
    public BigInteger gasAt(BigInteger price) {
        return price.multiply(
                BigInteger.valueOf(writes.stream().mapToLong(Write::gas).sum()));
    }

    /** A node wants the maximum fee in the account, though it charges less. This is what that adds for the largest write. */
    public BigInteger headroom(Mempool.Market market) {
        return market.maxFee()
                .subtract(market.price())
                .multiply(BigInteger.valueOf(
                        writes.stream().mapToLong(Write::gas).max().orElse(0)));
    }

    public BigInteger royalties() {
        return writes.stream().map(write -> write.call().value()).reduce(BigInteger.ZERO, BigInteger::add);
    }

    public Plan warning(List<String> more) {
        return new Plan(
                writes, waived, Stream.concat(warnings.stream(), more.stream()).toList());
    }
}
