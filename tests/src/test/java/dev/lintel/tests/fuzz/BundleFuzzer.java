package dev.lintel.tests.fuzz;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.client.SiteResponse;
import dev.lintel.protocols.verify.ProofBundle;
import java.io.IOException;
import java.io.UncheckedIOException;

/** The input is a proof's JSON. It is checked against its own header's hash, so that a changed header is read too. */
public final class BundleFuzzer {
    private static final LintelClient CLIENT =
            LintelClient.builder().rpc(31337, "http://127.0.0.1:1").build();

    private BundleFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Fuzzing.mayRefuse(() -> {
            ProofBundle read = ProofBundle.read(Fuzzing.stretch(input, 1 << 16).toArray());
            Bytes hash = read.header().keccak();
            try (SiteResponse page = CLIENT.check(
                    new ProofBundle(
                            read.version(),
                            read.url(),
                            read.chainId(),
                            read.blockNumber(),
                            hash,
                            read.header(),
                            read.nodes(),
                            read.code(),
                            read.ens(),
                            read.w3ns()),
                    hash)) {
                page.text();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
