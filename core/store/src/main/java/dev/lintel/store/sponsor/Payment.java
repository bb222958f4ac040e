package dev.lintel.store.sponsor;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Mempool;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One of the sponsor's nonces, from before it is first signed for until its block is final. Amounts are in wei.
 *
 * @param job the job whose operation at {@code index} it pays for
 * @param day whose budget it is from, in days since 1970
 * @param reserved the most that it can cost
 * @param attempts each transaction that was signed with its nonce, oldest first. Any of them may be the one that is mined
 * @param refusal why the node does not take the newest, if it does not
 * @param accepted whether a node has ever taken one of them */
public record Payment(
        Address payer,
        long nonce,
        String job,
        int index,
        Bytes operation,
        Address author,
        Address site,
        long day,
        long createdAt,
        BigInteger l1Allowance,
        BigInteger reserved,
        List<Attempt> attempts,
        @Nullable String refusal,
        boolean accepted,
        @Nullable Settlement settlement) {

    /**
     * One signed transaction, first sent at a time in milliseconds and above a block's number.
     *
     * @param withdrawal whether it is an empty transaction, which only keeps the nonce from being a gap
     */
    public record Attempt(Bytes hash, boolean withdrawal, long gas, Mempool.Market fees, long at, long above) {
        /** What the sponsor must hold for a node to take it, less any L1 fee. */
        public BigInteger upFront() {
            return fees.maxFee().multiply(BigInteger.valueOf(gas));
        }
    }

    /** How a nonce was used. */
    public enum Result {
        WRITTEN,
        FAILED,
        WITHDRAWN,
        /** By a transaction that Lintel did not make. */
        TAKEN
    }

    /** {@code at} is when it was seen, in milliseconds. */
    public record Settlement(Result result, BlockRef block, BigInteger fee, long at) {}

    public Attempt newest() {
        return attempts.get(attempts.size() - 1);
    }

    public boolean waits() {
        return settlement == null;
    }

    public boolean ended(Result result) {
        return settlement != null && settlement.result == result;
    }

    public BigInteger fee() {
        return settlement == null ? BigInteger.ZERO : settlement.fee;
    }

    /** What is kept back beyond the fee. A reorg could have it mined again at a higher price. */
    public BigInteger margin() {
        return reserved.subtract(fee()).max(BigInteger.ZERO);
    }

    /** A withdrawal counts against an author if no node would take the operation, since an author can bring that about. */
    public boolean wasted() {
        return ended(Result.FAILED) || (ended(Result.WITHDRAWN) && refusal != null && !accepted);
    }

    public Payment with(Attempt next) {
        return new Payment(
                payer,
                nonce,
                job,
                index,
                operation,
                author,
                site,
                day,
                createdAt,
                l1Allowance,
                reserved.max(next.upFront().add(l1Allowance)),
                Stream.concat(attempts.stream(), Stream.of(next)).toList(),
                refusal,
                accepted,
                settlement);
    }

    public Payment refused(@Nullable String why) {
        return new Payment(
                payer,
                nonce,
                job,
                index,
                operation,
                author,
                site,
                day,
                createdAt,
                l1Allowance,
                reserved,
                attempts,
                why,
                accepted || why == null,
                settlement);
    }

    public Payment settled(@Nullable Settlement how) {
        return new Payment(
                payer,
                nonce,
                job,
                index,
                operation,
                author,
                site,
                day,
                createdAt,
                l1Allowance,
                reserved,
                attempts,
                refusal,
                accepted,
                how);
    }
}
