package dev.lintel.protocols.write;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.rpc.RpcNode;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;

/**
 * An account that is about to write, on the chain as it is now. Every planner tries its calls through this.
 *
 * @param gasCap the most gas that one transaction may have
 */
public record Author(RpcNode node, Address account, Mempool.Market market, long gasCap) {
    /** EIP-7825. */
    public static final long DEFAULT_GAS_CAP = 1 << 24;

    public static Uni<Author> of(RpcNode node, Address account, long gasCap) {
        return node.mempool()
                .market()
                .map(market -> new Author(node, account, market, Math.min(gasCap, market.blockGasLimit())));
    }

    Call call(Address contract, Bytes data, BigInteger value) {
        return new Call(account, contract, data, value);
    }

    Uni<CallResult> attempt(Address contract, Bytes data) {
        return node.call(call(contract, data, BigInteger.ZERO), BlockTag.LATEST);
    }

    /** A plan of one call. The margin covers what other transactions change before it is mined. */
    public Uni<Plan> single(Address contract, Bytes data, BigInteger value) {
        Call call = call(contract, data, value);
        return gasOf(call)
                .map(gas -> new Plan(List.of(new Write(call, Math.min(gasCap, gas + gas / 4))), List.of(), List.of()));
    }

    /** The gas that a call needs. Fails with the contract's reason if it would revert. */
    Uni<Long> gasOf(Call call) {
        return requireFunds(call.value())
                .chain(() -> node.mempool().estimateGas(call))
                .chain(gas -> gas.isPresent() && gas.getAsLong() <= gasCap
                        ? Uni.createFrom().item(gas.getAsLong())
                        : node.call(call, BlockTag.LATEST).map(result -> {
                            if (result instanceof CallResult.Reverted revert && !revert.isOutOfGas()) {
                                throw Refusals.of(call, revert);
                            }
                            throw overCap();
                        }));
    }

    LintelException overCap() {
        return Problem.OVER_LIMIT.because(
                "This write needs more than the " + gasCap + " gas that one transaction may have.");
    }

    private Uni<?> requireFunds(BigInteger royalty) {
        return royalty.signum() == 0
                ? Uni.createFrom().voidItem()
                : node.mempool().balance(account, BlockTag.LATEST).invoke(balance -> {
                    if (balance.compareTo(royalty) < 0) {
                        throw Problem.PAYMENT_REQUIRED.because("The write owes a royalty of " + royalty + " wei, and "
                                + account + " has " + balance + ".");
                    }
                });
    }
}
