package dev.lintel.standalone.send;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.write.Write;
import dev.lintel.settings.load.Refusal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** A transaction before it has a nonce and fees. With no recipient, it creates a contract. */
public record Draft(@Nullable Address to, Bytes data, BigInteger value, long gas) {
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
}
