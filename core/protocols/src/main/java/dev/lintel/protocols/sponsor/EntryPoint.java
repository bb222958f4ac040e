package dev.lintel.protocols.sponsor;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.write.Refusals;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;

/** ERC-4337's entry point, version 0.8, which has one address on every chain. */
public final class EntryPoint {
    public static final Address ADDRESS = new Address("0x4337084D9E255Ff0702461CF8895CE9E3b5Ff108");

    /** The {@code Simple7702Account} that was published with it. Its address comes from its code, by CREATE2. */
    public static final Address ACCOUNT = new Address("0xe6Cae83BdE06E4c305530e199D7217f42808555B");

    public static final String DOMAIN_NAME = "ERC4337";
    public static final String DOMAIN_VERSION = "1";
    public static final List<String> DOMAIN_MEMBERS =
            List.of("string name", "string version", "uint256 chainId", "address verifyingContract");

    private static final Signature HANDLE =
            Signature.parse("handleOps((address,uint256,bytes,bytes,bytes32,uint256,bytes32,bytes,bytes)[],address)");
    private static final Signature NONCE = Signature.parse("getNonce(address,uint192)");
    private static final Signature OWN_ENTRY_POINT = Signature.parse("entryPoint()");
    private static final Signature HANDLED =
            Signature.parse("UserOperationEvent(bytes32,address,address,uint256,bool,uint256,uint256)");
    private static final Signature REVERT_REASON =
            Signature.parse("UserOperationRevertReason(bytes32,address,uint256,bytes)");

    private EntryPoint() {}

    /** The nonce of an account's next operation. */
    public static Uni<Long> nonce(Node node, Address account, BlockTag at) {
        return node.call(Call.to(ADDRESS, NONCE.encode(account, BigInteger.ZERO)), at)
                .map(result -> Reverts.returned(result, "(uint64)")
                        .orElseThrow(() -> Problem.NO_CONTRACT.because("The chain has no ERC-4337 entry point at "
                                + ADDRESS + ", so nothing can be sponsored on it."))
                        .number(0)
                        .longValue());
    }

    /** Fails unless a contract says that it is an account of this entry point. */
    public static Uni<?> requireAccount(Node node, Address delegate) {
        return node.call(Call.to(delegate, OWN_ENTRY_POINT.encode()), BlockTag.LATEST)
                .invoke(result -> Reverts.returned(result, "(address)")
                        .filter(it -> it.address(0).equals(ADDRESS))
                        .orElseThrow(() -> Problem.NO_CONTRACT.because(
                                "The delegate " + delegate + " is no ERC-4337 account contract on this chain.")));
    }

    /** Why an operation failed in a mined transaction, if it did. A transaction succeeds whether or not its operation does. */
    public static Optional<String> failureIn(Mempool.Receipt receipt, Bytes hash, Call call) {
        Optional<Boolean> success = successIn(receipt, hash);
        if (success.isEmpty()) {
            return Optional.of(
                    "The entry point refused the operation when it was mined. The account's nonce or its delegation had changed.");
        }
        return success.get()
                ? Optional.empty()
                : Optional.of(Refusals.of(
                                call,
                                new CallResult.Reverted(
                                        eventIn(receipt, REVERT_REASON, hash, "(uint256,bytes)")
                                                .map(it -> it.bytes(1))
                                                .orElse(Bytes.EMPTY),
                                        "execution reverted"))
                        .detail());
    }

    public static boolean succeededIn(Mempool.Receipt receipt, Bytes hash) {
        return successIn(receipt, hash).orElse(false);
    }

    static Call handling(SignedOperation signed, Address sponsor) {
        UserOperation it = signed.operation();
        Values packed = Values.of(
                signed.author(),
                BigInteger.valueOf(it.nonce()),
                Bytes.EMPTY,
                it.callData(),
                it.gasLimits(),
                BigInteger.ZERO,
                UserOperation.NO_FEES,
                Bytes.EMPTY,
                signed.signature());
        return new Call(sponsor, ADDRESS, HANDLE.encode(Values.of(packed), sponsor), BigInteger.ZERO);
    }

    static Bytes typeHash(String type, List<String> members) {
        return Bytes.utf8(type + "(" + String.join(",", members) + ")").keccak();
    }

    /** EIP-712's, from the hash of a struct. */
    static Bytes digest(ChainId chain, Bytes struct) {
        Bytes domain = AbiEncoder.encode(
                TupleType.parse("(bytes32,bytes32,bytes32,uint256,address)"),
                Values.of(
                        typeHash("EIP712Domain", DOMAIN_MEMBERS),
                        Bytes.utf8(DOMAIN_NAME).keccak(),
                        Bytes.utf8(DOMAIN_VERSION).keccak(),
                        chain.value(),
                        ADDRESS));
        return Bytes.concat(List.of(Bytes.fromHex("0x1901"), domain.keccak(), struct))
                .keccak();
    }

    private static Optional<Boolean> successIn(Mempool.Receipt receipt, Bytes hash) {
        return eventIn(receipt, HANDLED, hash, "(uint256,bool,uint256,uint256)").map(it -> it.flag(1));
    }

    private static Optional<Values> eventIn(Mempool.Receipt receipt, Signature event, Bytes hash, String types) {
        return receipt.logs().stream()
                .filter(log -> log.address().equals(ADDRESS)
                        && log.topics().size() > 1
                        && log.topics().subList(0, 2).equals(List.of(event.topic(), hash)))
                .findFirst()
                .flatMap(log -> AbiDecoder.tryDecode(TupleType.parse(types), log.data()));
    }
}
