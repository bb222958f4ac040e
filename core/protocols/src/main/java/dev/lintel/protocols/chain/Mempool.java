package dev.lintel.protocols.chain;

import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** What sending transactions needs of a chain. Failures are {@code LintelException}s. */
public interface Mempool {
    /** The price of gas at the latest block, in wei, and how much of it one block holds. */
    record Market(BigInteger baseFee, BigInteger tip, long blockGasLimit) {
        public BigInteger price() {
            return baseFee.add(tip);
        }

        /** Still enough after six full blocks in a row. */
        public BigInteger maxFee() {
            return baseFee.shiftLeft(1).add(tip);
        }

        /** At the present prices, and at least a quarter above these: a node takes a replacement only for a tenth more. */
        public Market raisedTo(Market now) {
            return new Market(now.baseFee.max(more(baseFee)), now.tip.max(more(tip)), now.blockGasLimit);
        }

        /** With a {@link #maxFee} of so much at most. */
        public Market cappedAt(BigInteger most) {
            return new Market(baseFee.min(most.subtract(tip.min(most)).shiftRight(1)), tip.min(most), blockGasLimit);
        }

        /** Whether a node takes a transaction with these fees in place of one with the others. */
        public boolean replaces(Market old) {
            return isATenthMore(maxFee(), old.maxFee()) && isATenthMore(tip, old.tip);
        }

        private static boolean isATenthMore(BigInteger wei, BigInteger old) {
            return wei.subtract(old).multiply(BigInteger.TEN).compareTo(old.max(BigInteger.ONE)) >= 0;
        }

        private static BigInteger more(BigInteger wei) {
            return wei.add(wei.shiftRight(2)).add(BigInteger.ONE);
        }
    }

    /** {@code fee} is what the gas cost, in wei, with what a rollup charged for posting the transaction. */
    record Receipt(BlockRef block, boolean succeeded, BigInteger fee, List<Log> logs) {
        public Receipt(BlockRef block, boolean succeeded, BigInteger fee) {
            this(block, succeeded, fee, List.of());
        }
    }

    /** Fails on a chain that has no EIP-1559. */
    Uni<Market> market();

    Uni<BigInteger> balance(Address account, BlockTag at);

    /** The number of an account's transactions up to a block, which is the nonce of its next. */
    Uni<Long> nonce(Address account, BlockTag at);

    /** The same, with those that wait in the node's pool. */
    Uni<Long> pendingNonce(Address account);

    /** Runs a call with as much gas as its transaction has. */
    Uni<CallResult> simulate(Call call, long gas, BlockTag at);

    /** At the latest block. Empty if the call fails with any gas that the node allows. */
    Uni<OptionalLong> estimateGas(Call call);

    /** The same on top of a block, and once an account has delegated. */
    default Uni<OptionalLong> estimateGas(Call call, Optional<Authorization> first, BlockTag at) {
        return Uni.createFrom().item(OptionalLong.empty());
    }

    /** The same for a transaction that creates a contract. */
    default Uni<OptionalLong> estimateCreation(Address from, Bytes code) {
        return Uni.createFrom().item(OptionalLong.empty());
    }

    /** Gives the node's reason if it will not take the transaction. One that it has already counts as taken. */
    Uni<Optional<String>> broadcast(Bytes signed);

    /** Whether the node has a transaction, mined or waiting. */
    Uni<Boolean> knows(Bytes hash);

    Uni<Optional<Receipt>> receipt(Bytes hash);
}
