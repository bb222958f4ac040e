package dev.lintel.protocols.web3url;

import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Percent;
import java.math.BigInteger;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The call that a URL stands for, and what to make of its answer.
 *
 * @param function what the calldata encodes, unless the calldata is raw
 * @param blockNumber the block asked for with {@code _blockNumber}
 */
public record CallPlan(Call call, Optional<Signature> function, Decoding decoding, OptionalLong blockNumber) {
    private static final Signature REQUEST = Signature.parse("request(string[],(string,string)[])");

    /** Manual mode: the path and query are the calldata, undecoded. */
    static CallPlan manual(Address caller, Address contract, PathQuery path) {
        Bytes calldata = Bytes.utf8(path.raw().isEmpty() ? "/" : path.raw());
        Optional<String> type =
                MediaTypes.extensionOf(path.path()).map(MediaTypes::ofExtension).orElse(Optional.of("text/html"));
        return new CallPlan(
                new Call(caller, contract, calldata, BigInteger.ZERO),
                Optional.empty(),
                new Decoding.Content(type),
                OptionalLong.empty());
    }

    /** ERC-5219: the path's segments and the query's parameters are the arguments of {@code request()}. */
    static CallPlan resourceRequest(Address caller, Address contract, PathQuery path) {
        Bytes calldata = REQUEST.encode(
                Values.from(path.segments().stream().map(Percent::decode)),
                Values.from(path.parameters().stream().map(each -> Values.of(each.name(), each.value()))));
        return new CallPlan(
                new Call(caller, contract, calldata, BigInteger.ZERO),
                Optional.of(REQUEST),
                new Decoding.Response(),
                OptionalLong.empty());
    }
}
