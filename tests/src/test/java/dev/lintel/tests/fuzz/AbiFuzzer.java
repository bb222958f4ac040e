package dev.lintel.tests.fuzz;

import dev.lintel.protocols.abi.AbiTypes;
import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.web3url.Decoding;
import java.util.List;
import java.util.Optional;

/** A line with the value of {@code returns=}, then what a contract returned, which is read in every way that it can be. */
public final class AbiFuzzer {
    private static final List<Decoding> FIXED = List.of(
            new Decoding.Content(Optional.empty()),
            new Decoding.DataUrl(),
            new Decoding.RawJson(),
            new Decoding.Response());

    private AbiFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        List<Bytes> fields = Fuzzing.fields(Fuzzing.stretch(input, 1 << 20), 2);
        Bytes types = fields.get(0);
        Bytes returned = fields.get(1);
        if (types.size() <= ReadLimits.DEFAULT.urlLength()) {
            Fuzzing.mayRefuse(() -> new Decoding.Json(AbiTypes.parseList(types.text(), ReadLimits.DEFAULT.typeDepth()))
                    .decode(returned));
        }
        FIXED.forEach(decoding -> Fuzzing.mayRefuse(() -> decoding.decode(returned)));
        Reverts.describe(new CallResult.Reverted(returned, "execution reverted"));
    }
}
