package dev.lintel.protocols.sponsor;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.write.Author;
import dev.lintel.protocols.write.Refusals;
import dev.lintel.protocols.write.Write;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One call that an account asks the entry point to make as that account. It offers no fees, and has no factory or paymaster.
 * @param delegate whose code the account must be running. The hash covers it, so an account that changes it is seen to fail
 * @param nonce the account's at the entry point, under the key 0
 */
public record UserOperation(Call call, Address delegate, long nonce, long verificationGas, long callGas) {
    public static final String TYPE = "PackedUserOperation";

    /** The members of {@link #TYPE}, as EIP-712 lists them. */
    public static final List<String> MEMBERS = List.of(
            "address sender",
            "uint256 nonce",
            "bytes initCode",
            "bytes callData",
            "bytes32 accountGasLimits",
            "uint256 preVerificationGas",
            "bytes32 gasFees",
            "bytes paymasterAndData");

    public static final Bytes NO_FEES = Bytes.word(BigInteger.ZERO);

    private static final Signature EXECUTE = Signature.parse("execute(address,uint256,bytes)");

    /** Only what is used is paid for, so this leaves room for a chain where the first nonce's storage is dear. */
    private static final long VERIFICATION_GAS = 400_000;

    /** With the same gas for the site as the write would have had in a transaction of its own. */
    public static UserOperation of(Write write, Address delegate, long nonce) {
        Bytes data = write.call().data();
        return new UserOperation(
                write.call(),
                delegate,
                nonce,
                VERIFICATION_GAS + data.size(),
                (write.gas() - calldataGas(data)) * 64 / 63 + 1 + accountGas(data));
    }

    /** Throws {@link IllegalArgumentException} with a phrase that can follow the operation's name. */
    public static UserOperation unpack(Address sender, Address delegate, long nonce, Bytes callData, Bytes gasLimits) {
        Values call = EXECUTE.match(callData)
                .filter(it -> EXECUTE.encode(it).equals(callData))
                .orElseThrow(() -> new IllegalArgumentException("has callData that is not one call of " + EXECUTE));
        List<BigInteger> gas =
                List.of(gasLimits.slice(0, 16).unsigned(), gasLimits.from(16).unsigned());
        if (gas.stream().anyMatch(limit -> limit.bitLength() > 40)) {
            throw new IllegalArgumentException("has accountGasLimits that are out of range");
        }
        return new UserOperation(
                new Call(sender, call.address(0), call.bytes(2), call.number(1)),
                delegate,
                nonce,
                gas.get(0).longValue(),
                gas.get(1).longValue());
    }

    /** An author whose writes leave room in their transactions for the entry point's own work. */
    public static Author authorOf(Author own) {
        return new Author(own.node(), own.account(), own.market(), (own.gasCap() - 300_000) * 92 / 100);
    }

    public Bytes callData() {
        return EXECUTE.encode(call.to(), call.value(), call.data());
    }

    public Bytes gasLimits() {
        return Bytes.word(BigInteger.valueOf(verificationGas).shiftLeft(128).or(BigInteger.valueOf(callGas)));
    }

    /** The EIP-712 digest that the account signs, by which the entry point's events name the operation. */
    public Bytes hash(ChainId chain) {
        return EntryPoint.digest(
                chain,
                AbiEncoder.encode(
                                TupleType.parse(
                                        "(bytes32,address,uint256,bytes32,bytes32,bytes32,uint256,bytes32,bytes32)"),
                                Values.of(
                                        EntryPoint.typeHash(TYPE, MEMBERS),
                                        call.from(),
                                        BigInteger.valueOf(nonce),
                                        delegate.bytes().keccak(),
                                        callData().keccak(),
                                        gasLimits(),
                                        BigInteger.ZERO,
                                        NO_FEES,
                                        Bytes.EMPTY.keccak()))
                        .keccak());
    }

    /** About the gas limit of its transaction, for when the node cannot estimate that because earlier operations are not mined. */
    public long transactionGas() {
        return callGas * 107 / 100 + calldataGas(call.data()) + 2L * call.data().size() + 200_000;
    }

    /** Why the site would refuse it on top of a block, if it would. The entry point does not fail for that, so the site is asked itself. */
    Uni<Optional<LintelException>> refusal(Mempool pool, BlockTag at) {
        long forTheSite = (callGas - accountGas(call.data())) * 63 / 64;
        if (forTheSite < 21_000) {
            return Uni.createFrom().item(Optional.of(Problem.REVERTED.because("The operation has too little gas.")));
        }
        return (call.value().signum() == 0 ? Uni.createFrom().item(BigInteger.ZERO) : pool.balance(call.from(), at))
                .chain(balance -> balance.compareTo(call.value()) < 0
                        ? Uni.createFrom()
                                .item(Optional.of(Problem.PAYMENT_REQUIRED.because("The write owes a royalty of "
                                        + call.value() + " wei, which no sponsor pays, and " + call.from() + " has "
                                        + balance + ".")))
                        : pool.simulate(call, forTheSite + calldataGas(call.data()), at)
                                .map(result -> result instanceof CallResult.Reverted revert
                                        ? Optional.of(Refusals.of(call, revert))
                                        : Optional.empty()));
    }

    /** What the account's own code takes before it calls the site. */
    private static long accountGas(Bytes data) {
        return 20_000L + data.size() / 2;
    }

    /** EIP-2028. */
    private static long calldataGas(Bytes data) {
        return IntStream.range(0, data.size())
                .mapToLong(i -> data.get(i) == 0 ? 4 : 16)
                .sum();
    }
}
