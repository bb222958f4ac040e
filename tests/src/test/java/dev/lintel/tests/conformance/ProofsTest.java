package dev.lintel.tests.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.state.TrieProof;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Rig;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Proofs from Ethereum, and from a dev chain, against the state roots of their blocks. */
class ProofsTest {

    @ParameterizedTest
    @ValueSource(strings = {"proof.json", "block_miner_proof.json"})
    void aMainnetAccountIsProven(String file) {
        Path mainnet = PublicData.folder("mainnet");
        JsonNode proof = Rig.json(Rig.read(mainnet.resolve(file)));
        Bytes root = hex(Rig.json(Rig.read(mainnet.resolve("block.json"))).findValue("stateRoot"));

        Bytes account = TrieProof.valueOf(root, hex(proof.get("address")), nodes(proof.get("accountProof")))
                .orElseThrow();

        assertThat(TrieProof.storageRootOf(account)).isEqualTo(hex(proof.get("storageHash")));
    }

    @Test
    void aProofShowsWhatIsThereAndWhatIsNotAndNothingOnceItIsChanged() {
        try (Anvil chain = new Anvil(31337)) {
            Address site = chain.deploy("Versions");
            IntStream.range(0, 40)
                    .forEach(page ->
                            chain.send(site, "write(uint256,uint256)", BigInteger.valueOf(page), BigInteger.TEN));
            Random random = new Random(1);
            for (int page = 0; page < 200; page++) {
                Bytes slot = Bytes.fromHex("0x%064x%064x".formatted(page, 0)).keccak();
                JsonNode reply = chain.rpc("eth_getProof", site, List.of(slot), "latest");
                Bytes root = hex(reply.get("storageHash"));
                List<Bytes> proof = nodes(reply.at("/storageProof/0/proof"));
                assertThat(TrieProof.valueOf(root, slot, proof))
                        .isEqualTo(page < 40 ? Optional.of(Bytes.fromHex("0x0a")) : Optional.empty());

                List<Bytes> changed = new ArrayList<>(proof);
                int index = random.nextInt(proof.size());
                byte[] node = proof.get(index).toArray();
                node[random.nextInt(node.length)] ^= 1;
                changed.set(index, Bytes.wrap(node));
                assertThatThrownBy(() -> TrieProof.valueOf(root, slot, changed))
                        .isInstanceOf(IllegalArgumentException.class);
            }
        }
    }

    private static List<Bytes> nodes(JsonNode proof) {
        return proof.valueStream().map(ProofsTest::hex).toList();
    }

    private static Bytes hex(JsonNode text) {
        return Bytes.fromHex(text.asText());
    }
}
