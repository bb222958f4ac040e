package dev.lintel.tests.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import com.esaulpaugh.headlong.rlp.RLPEncoder;
import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.evm.Trie;
import dev.lintel.evm.Words;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Rig;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The public tries, and real headers. The library only reads a trie, so each is built here, and must have its published root. */
@Alongside
class TrieCasesTest {
    private final Map<BigInteger, byte[]> nodes = new HashMap<>();

    @Test
    void eachKeyOfThePublicTriesIsFoundAndEachThatWasDeletedIsProvenAbsent() {
        List<JsonNode> cases = PublicData.files("trie").stream()
                .flatMap(file -> Rig.json(Rig.read(file)).valueStream())
                .toList();
        for (JsonNode test : cases) {
            Map<Bytes, Optional<Bytes>> entries = new HashMap<>(Map.of(Bytes.utf8("never there"), Optional.empty()));
            (test.get("in").isObject()
                            ? test.get("in").propertyStream()
                            : test.get("in")
                                    .valueStream()
                                    .map(pair -> Map.entry(pair.get(0).asText(), pair.get(1))))
                    .forEach(entry -> entries.put(
                            bytes(entry.getKey()),
                            Optional.ofNullable(entry.getValue().textValue()).map(TrieCasesTest::bytes)));
            TreeMap<String, Bytes> byPath = new TreeMap<>();
            entries.forEach((key, value) ->
                    value.ifPresent(it -> byPath.put(key.keccak().hex().substring(2), it)));
            BigInteger root = byPath.isEmpty() ? Trie.EMPTY_ROOT : keep(RLPEncoder.list(nodeOf(byPath, 0)));

            assertThat(Bytes.word(root).hex()).isEqualTo(test.get("root").asText());
            entries.forEach((key, value) -> assertThat(
                            Trie.get(root, key.toArray(), nodes::get).map(Bytes::wrap))
                    .isEqualTo(value));
        }
        System.out.println("Trie cases: " + cases.size());
        assertThat(cases).isNotEmpty();
    }

    @Test
    void theHeadersOfMainnetAndOfEachForkHaveTheirHashes() {
        List<JsonNode> blocks = Stream.concat(
                        Stream.of(Rig.json(Rig.read(PublicData.folder("mainnet").resolve("block.json")))),
                        PublicData.files("geth-replies/eth_getBlockByNumber").stream()
                                .flatMap(file -> Rig.read(file).lines())
                                .filter(line -> line.startsWith("<<"))
                                .map(line -> Rig.json(line.substring(2)).get("result"))
                                .filter(JsonNode::isObject))
                .toList();

        assertThat(blocks)
                .hasSizeGreaterThan(6)
                .allSatisfy(block -> assertThat(
                                Bytes.word(PublicData.headerOf(block).hash()).hex())
                        .isEqualTo(block.get("hash").asText()));
    }

    private List<Object> nodeOf(NavigableMap<String, Bytes> under, int depth) {
        int shared = under.size() == 1
                ? 64
                : Arrays.mismatch(
                        under.firstKey().toCharArray(), under.lastKey().toCharArray());
        if (shared == depth) {
            String prefix = under.firstKey().substring(0, depth);
            return Stream.concat(
                            "0123456789abcdef"
                                    .chars()
                                    .mapToObj(digit -> new TreeMap<>(
                                            under.subMap(prefix + (char) digit, prefix + (char) digit + "g")))
                                    .map(part -> part.isEmpty() ? new byte[0] : referenceTo(nodeOf(part, depth + 1))),
                            Stream.of(new byte[0]))
                    .toList();
        }
        String own = under.firstKey().substring(depth, shared);
        byte[] path = HexFormat.of()
                .parseHex(((shared == 64 ? 2 : 0) + own.length() % 2) + (own.length() % 2 == 0 ? "0" : "") + own);
        return List.of(
                path, shared == 64 ? under.firstEntry().getValue().toArray() : referenceTo(nodeOf(under, shared)));
    }

    private Object referenceTo(List<Object> node) {
        byte[] encoded = RLPEncoder.list(node);
        return encoded.length < 32 ? node : Words.bytes(keep(encoded), 32);
    }

    private BigInteger keep(byte[] node) {
        nodes.put(Words.keccak(node), node);
        return Words.keccak(node);
    }

    private static Bytes bytes(String text) {
        return text.startsWith("0x") ? Bytes.fromHex(text) : Bytes.utf8(text);
    }
}
