package dev.lintel.tests.fuzz;

import dev.lintel.evm.CannotVerify;
import dev.lintel.evm.Evm;
import dev.lintel.evm.Header;
import dev.lintel.evm.Preimages;
import dev.lintel.evm.ProvenState;
import dev.lintel.evm.Request;
import dev.lintel.evm.Rules;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.util.Iterator;
import java.util.List;

/**
 * Each line is hex, or any bytes. They are read as a header, and as trie nodes. A fuzzer cannot find a preimage, so each hash
 * leads to the next line.
 */
public final class ProofFuzzer {
    private ProofFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        List<byte[]> lines = Fuzzing.fields(Fuzzing.stretch(input, 1 << 16), 8).stream()
                .map(line -> Bytes.tryHex(line.text()).orElse(line).toArray())
                .toList();
        Iterator<byte[]> nodes = lines.subList(1, lines.size()).iterator();
        Preimages inTurn = hash -> nodes.hasNext() ? nodes.next() : null;
        try {
            Header header = new Header(lines.get(0));
            Rules rules = Rules.of(BigInteger.ONE, header);
            header.time();
            new ProvenState(header)
                    .read(
                            inTurn,
                            view -> Evm.run(
                                    view,
                                    header,
                                    rules,
                                    Request.call(
                                            BigInteger.ZERO,
                                            Address.STRANGER.bytes().unsigned(),
                                            new byte[0],
                                            BigInteger.ZERO,
                                            100_000)));
        } catch (IllegalArgumentException | CannotVerify refused) {
            // A refusal is as good an outcome as a result.
        }
    }
}
