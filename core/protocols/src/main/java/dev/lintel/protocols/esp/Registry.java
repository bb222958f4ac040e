package dev.lintel.protocols.esp;

import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.Optional;
import java.util.stream.Stream;

/** The state of one {@code DataPointRegistry}. */
public final class Registry {
    public static final Signature REGISTER = Signature.parse("registerDataPoint(bytes,address)");
    public static final Signature COLLECT = Signature.parse("collectRoyalties(uint256,address)");
    public static final Signature ROYALTY = Signature.parse("getDataPointRoyalty(bytes32)");
    private static final Signature BALANCE = Signature.parse("royaltyBalance(address)");
    private static final Signature OWNER = Signature.parse("owner()");
    public static final Signature CHANGE_PUBLISHER = Signature.parse("updatePublisherAddress(bytes32,address)");
    private static final Signature CHANGE_RECORD = Signature.parse("updateRoyaltyRecord(bytes32,(uint256,address))");
    public static final Signature NOT_THE_PUBLISHER = Signature.parse("InvalidPublisher(address)");

    private final Node node;
    private final Address address;

    public Registry(Node node, Address address) {
        this.node = node;
        this.address = address;
    }

    /**
     * The zero address if there is none, as there is not before the registry exists. There is no getter for this, but
     * when a stranger tries to change the publisher, the refusal names them.
     */
    public Uni<Address> publisher(Bytes point, BlockTag at) {
        return node.call(
                        new Call(
                                Address.STRANGER,
                                address,
                                CHANGE_PUBLISHER.encode(point, Address.STRANGER),
                                BigInteger.ZERO),
                        at)
                .map(result -> result instanceof CallResult.Reverted revert
                        ? NOT_THE_PUBLISHER
                                .match(revert.data())
                                .orElseThrow(() -> notEsp(address))
                                .address(0)
                        : Address.ZERO);
    }

    public Uni<Address> owner(BlockTag at) {
        return node.call(Call.to(address, OWNER.encode()), at)
                .map(result -> Reverts.returned(result, "(address)")
                        .orElseThrow(() -> notEsp(address))
                        .address(0));
    }

    public Uni<BigInteger> balance(Address account, BlockTag at) {
        return number(node, Call.to(address, BALANCE.encode(account)), at);
    }

    Uni<BigInteger> royalty(Bytes point, BlockTag at) {
        return number(node, Call.to(address, ROYALTY.encode(point)), at);
    }

    /** A point's publisher after a transaction, as far as that shows from its sender and calldata. */
    public Address publisherAfter(Archive.Transaction transaction, Bytes point, Address publisher, Address owner) {
        if (!transaction.to().equals(Optional.of(address))) {
            return publisher;
        }
        return CHANGE_PUBLISHER
                .match(transaction.data())
                .filter(call ->
                        transaction.from().equals(publisher) && call.bytes(0).equals(point))
                .map(call -> call.address(1))
                .or(() -> CHANGE_RECORD
                        .match(transaction.data())
                        .filter(call -> transaction.from().equals(owner)
                                && call.bytes(0).equals(point))
                        .map(call -> call.tuple(1).address(1)))
                .orElse(publisher);
    }

    static Uni<BigInteger> number(Node node, Call call, BlockTag at) {
        return node.call(call, at)
                .map(result -> Reverts.returned(result, "(uint256)")
                        .orElseThrow(() -> notEsp(call.to()))
                        .number(0));
    }

    public static boolean isWrite(Bytes calldata) {
        return Stream.of(REGISTER, COLLECT, CHANGE_PUBLISHER).anyMatch(write -> calldata.startsWith(write.selector()));
    }

    public static LintelException notEsp(Address contract) {
        return Problem.NODE_FAILED.because(
                "The contract at " + contract + " does not answer as ESP's does. The operator should check --esp.");
    }
}
