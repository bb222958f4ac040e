package dev.lintel.standalone.send;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.write.Write;
import dev.lintel.settings.load.Refusal;
import java.math.BigInteger;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A transaction before it has a nonce and fees. With no recipient, it creates a contract. With a {@code delegate}, its sender first delegates to that. */
public record Draft(
        @Nullable Address to,
        Bytes data,
        BigInteger value,
        long gas,
        @Nullable Address delegate) {
    public Draft(@Nullable Address to, Bytes data, BigInteger value, long gas) {
        this(to, data, value, gas, null);
    }

    /** Removes the account's delegation. Its gas is the node's estimate, with a margin. */
    public static Draft undelegation(Account account) {
        Call nothing = new Call(account.address(), account.address(), Bytes.EMPTY, BigInteger.ZERO);
        long next = Account.await(account.pool().nonce(account.address(), BlockTag.LATEST));
        long gas = Account.await(account.pool()
                        .estimateGas(
                                nothing,
                                Optional.of(account.signer().authorize(account.chain(), Address.ZERO, next + 1)),
                                BlockTag.LATEST))
                .orElseThrow(
                        () -> new Refusal("The node will not estimate a transaction that removes the delegation."));
        return new Draft(account.address(), Bytes.EMPTY, BigInteger.ZERO, gas + gas / 4, Address.ZERO);
    }

    public static Draft of(Write write) {
        return new Draft(write.call().to(), write.call().data(), write.call().value(), write.gas());
    }

    /** Its gas is the node's estimate, with a margin. */
    public static Draft creation(Account account, Bytes code) {
        long cap = account.author().gasCap();
        long gas = Account.await(account.pool().estimateCreation(account.address(), code))
                .orElse(Long.MAX_VALUE);
        if (gas > cap) {
            throw new Refusal("The site cannot be created: that fails, or takes more than the " + cap
                    + " gas that one transaction may have.");
        }
        return new Draft(null, code, BigInteger.ZERO, Math.min(cap, gas + gas / 20));
    }

    /** Not for a creation. */
    Write writeBy(Account account) {
        return new Write(new Call(account.address(), requireNonNull(to), data, value), gas);
    }
}
