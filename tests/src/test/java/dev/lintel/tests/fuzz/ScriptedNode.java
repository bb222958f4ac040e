package dev.lintel.tests.fuzz;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bloom;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Node;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;

/** A chain on which every name resolves, and every contract is the same site. Its first two chunks have the same link. */
final class ScriptedNode implements Node {
    private static final Bytes RESOLVE_MODE = Signature.parse("resolveMode()").selector();
    private static final Bytes REQUEST =
            Signature.parse("request(string[],(string,string)[])").selector();
    private static final Bytes TEXT = Signature.parse("text(bytes32,string)").selector();
    private static final Bytes RESOLVER = Signature.parse("resolver(bytes32)").selector();
    private static final Bytes ADDR = Signature.parse("addr(bytes32)").selector();
    private static final Bytes ZERO = Bytes.wrap(new byte[32]);

    private final String mode;
    private final String link;
    private final String record;
    private int chunks;

    ScriptedNode(String mode, String link, String record) {
        this.mode = mode;
        this.link = link;
        this.record = record;
    }

    @Override
    public Uni<CallResult> call(Call call, BlockTag at) {
        return Uni.createFrom().item(() -> new CallResult.Returned(answer(call.data())));
    }

    @Override
    public Uni<BlockHeader> latest() {
        return Uni.createFrom().item(new BlockHeader(new BlockRef(100, ZERO), ZERO, Instant.EPOCH, Bloom.NONE, 0));
    }

    @Override
    public Uni<BlockHeader> highest() {
        return latest();
    }

    @Override
    public <T> Uni<List<T>> callAll(List<Call> calls, BlockTag at, Check<T> check) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Uni<Bytes> code(Address account, BlockTag at) {
        return Uni.createFrom().item(Bytes.EMPTY);
    }

    @Override
    public Uni<Bytes> storage(Address account, Bytes slot, BlockTag at) {
        return Uni.createFrom().item(ZERO);
    }

    private Bytes answer(Bytes question) {
        if (question.startsWith(RESOLVE_MODE)) {
            return Bytes.wrap(Arrays.copyOf(Bytes.utf8(mode).toArray(), 32));
        }
        if (question.startsWith(REQUEST)) {
            return encode(
                    "(uint256,string,(string,string)[])",
                    BigInteger.valueOf(200),
                    "chunk",
                    Values.of(Values.of("web3-next-chunk", chunks++ < 2 ? link : "")));
        }
        if (question.startsWith(RESOLVER) || question.startsWith(ADDR)) {
            return encode("(address)", Address.STRANGER);
        }
        return question.startsWith(TEXT) ? encode("(string)", record) : encode("(string)", "data:,page");
    }

    private static Bytes encode(String types, Object... values) {
        return AbiEncoder.encode(TupleType.parse(types), Values.of(values));
    }
}
