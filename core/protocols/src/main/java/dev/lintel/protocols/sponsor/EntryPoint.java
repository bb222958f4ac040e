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
import dev.lintel.protocols.chain.Log;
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

    /** As an operation's {@code initCode}, it stands for the account's delegate, whose address is hashed in its place. */
    private static final Bytes DELEGATED = Bytes.fromHex("0x7702");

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
                .invoke(result -> {
                    if (!Reverts.returned(result, "(address)").equals(Optional.of(Values.of(ADDRESS)))) {
                        throw Problem.NO_CONTRACT.because(
                                "The delegate " + delegate + " is no ERC-4337 account contract on this chain.");
                    }
                });
    }

    /** Why an operation failed, by the logs of its transaction, if it did. A transaction succeeds whether or not its operation does. */
    public static Optional<String> failureIn(List<Log> logs, Bytes hash, Call call) {
        Optional<Boolean> success = successIn(logs, hash);
        if (success.isEmpty()) {
            return Optional.of(
                    "The entry point refused the operation when it was mined. The account's nonce or its delegation had changed.");
        }
        return success.get()
                ? Optional.empty()
                : Optional.of(Refusals.of(
                                call,
                                new CallResult.Reverted(
                                        eventIn(logs, REVERT_REASON, hash, "(uint256,bytes)")
                                                .map(it -> it.bytes(1))
                                                .orElse(Bytes.EMPTY),
                                        "execution reverted"))
                        .detail());
    }

    public static boolean succeededIn(List<Log> logs, Bytes hash) {
        return successIn(logs, hash).orElse(false);
    }

    static Call handling(SignedOperation signed, Address sponsor) {
        UserOperation it = signed.operation();
        Values packed = Values.of(
                signed.author(),
                BigInteger.valueOf(it.nonce()),
                DELEGATED,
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

    private static Optional<Boolean> successIn(List<Log> logs, Bytes hash) {
        return eventIn(logs, HANDLED, hash, "(uint256,bool,uint256,uint256)").map(it -> it.flag(1));
    }

    /** The entry point's logs about one operation. There are none if it refused the operation. */
    public static List<Log> about(Bytes hash, List<Log> logs) {
        return logs.stream()
                .filter(log -> log.address().equals(ADDRESS)
                        && log.topics().size() > 1
                        && log.topics().get(1).equals(hash))
                .toList();
    }

    private static Optional<Values> eventIn(List<Log> logs, Signature event, Bytes hash, String types) {
        return about(hash, logs).stream()
                .filter(log -> log.signature().equals(event.topic()))
                .findFirst()
                .flatMap(log -> AbiDecoder.tryDecode(TupleType.parse(types), log.data()));
    }
}
