package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.FlatDirectory;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.SiteAuthor;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What it takes to put one Vite app on chain, with a block each second that holds 45M gas. Each way has the same files, with gzip. */
class PublishBenchmark {
    /** The SDK's size for a chunk in calldata mode. */
    private static final int FLAT_CHUNK = 24 * 1024 - 326;

    @Test
    void aViteAppThreeWays() throws IOException {
        try (Anvil chain = new Anvil(31337, Ports.free(), 45_000_000, 2)) {
            Esp esp = Esp.deploy(chain);
            SiteAuthor own = SiteAuthor.on(chain).withTheViteApp();
            SiteAuthor wttp = SiteAuthor.on(chain).withTheViteApp();
            Map<String, Bytes> stored = new TreeMap<>();
            try (Stream<Path> files = Files.walk(own.dir())) {
                files.filter(Files::isRegularFile)
                        .forEach(file -> stored.put(
                                own.dir().relativize(file).toString(),
                                packed(Rig.unchecked(() -> Files.readAllBytes(file)))));
            }
            Figures.note(
                    "The Vite app",
                    stored.size()
                            + " files, stored in %,d bytes"
                                    .formatted(stored.values().stream()
                                            .mapToInt(Bytes::size)
                                            .sum()));
            chain.rpc("evm_setIntervalMining", 1);

            measure("Lintel's contract", chain, own.wallet().address(), own::create);
            measure(
                    "WTTP",
                    chain,
                    wttp.wallet().address(),
                    () -> wttp.create(Stream.concat(Stream.of(wttp.forWttp(esp)), Stream.of("--compress"))
                            .toArray(String[]::new)));
            measure("FlatDirectory", chain, DevChain.OWNER, () -> {
                Address site = FlatDirectory.deploy(chain).address();
                Signature write = Signature.parse("writeChunkByCalldata(bytes,uint256,bytes)");
                stored.forEach((name, body) -> IntStream.iterate(0, at -> at < body.size(), at -> at + FLAT_CHUNK)
                        .forEach(at -> chain.rpc(
                                "eth_sendTransaction",
                                Map.of(
                                        "from",
                                        DevChain.OWNER,
                                        "to",
                                        site,
                                        "gas",
                                        "0x6acfc0",
                                        "data",
                                        write.encode(
                                                Bytes.utf8(name),
                                                BigInteger.valueOf(at / FLAT_CHUNK),
                                                body.slice(at, Math.min(body.size(), at + FLAT_CHUNK)))))));
                Rig.eventually()
                        .until(() -> chain.rpc("txpool_status")
                                .get("pending")
                                .asText()
                                .equals("0x0"));
                chain.mine(1);
            });
        }
    }

    private static void measure(String way, DevChain chain, Address sender, Runnable publish) {
        long before = chain.head();
        publish.run();
        List<JsonNode> receipts = chain.receiptsOf(sender, before);
        LongSummaryStatistics blocks = receipts.stream()
                .mapToLong(receipt -> Long.decode(receipt.get("blockNumber").asText()))
                .summaryStatistics();
        assertThat(receipts).allMatch(receipt -> receipt.get("status").asText().equals("0x1"));
        Figures.note(
                "Publishing it to " + way,
                "%,d gas to create, %,d for the files; %d transactions in %d blocks"
                        .formatted(
                                DevChain.gasOf(receipts.subList(0, 1)),
                                DevChain.gasOf(receipts.subList(1, receipts.size())),
                                receipts.size(),
                                blocks.getMax() - blocks.getMin() + 1));
    }

    private static Bytes packed(byte[] plain) {
        return Optional.of(Rig.gzip(plain))
                .filter(it -> it.size() < plain.length * 0.9)
                .orElse(Bytes.wrap(plain));
    }
}
