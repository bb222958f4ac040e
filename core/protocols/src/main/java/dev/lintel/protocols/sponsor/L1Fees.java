package dev.lintel.protocols.sponsor;

import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.Node;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Collectors;

/** What OP Stack chains and Scroll charge, beside gas, for posting a transaction to Ethereum. */
public final class L1Fees {
    private static final Signature QUOTE = Signature.parse("getL1Fee(bytes)");
    private static final List<Address> ORACLES = List.of(
            new Address("0x420000000000000000000000000000000000000F"),
            new Address("0x5300000000000000000000000000000000000002"));

    /** A transaction cannot cap this fee, which follows Ethereum's from block to block. */
    private static final BigInteger MARGIN = BigInteger.valueOf(4);

    private L1Fees() {}

    /** What to set aside for a signed transaction, in wei. It is zero on a chain with no such oracle. */
    public static Uni<BigInteger> allowance(Node node, Bytes transaction, BlockTag at) {
        return Multi.createFrom()
                .iterable(ORACLES)
                .onItem()
                .transformToUniAndMerge(oracle -> node.call(Call.to(oracle, QUOTE.encode(transaction)), at))
                .collect()
                .with(Collectors.reducing(
                        BigInteger.ZERO,
                        result -> Reverts.returned(result, "(uint256)")
                                .map(it -> it.number(0).multiply(MARGIN))
                                .orElse(BigInteger.ZERO),
                        BigInteger::max));
    }
}
