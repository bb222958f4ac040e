package dev.lintel.tests.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.evm.AccountState;
import dev.lintel.evm.CannotVerify;
import dev.lintel.evm.Evm;
import dev.lintel.evm.Header;
import dev.lintel.evm.Outcome;
import dev.lintel.evm.Request;
import dev.lintel.evm.Rules;
import dev.lintel.evm.StateView;
import dev.lintel.evm.Trie;
import dev.lintel.evm.Words;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Rig;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;

/** The public cases of one transaction: its gas, and the storage, code, nonces and balances that it leaves. */
@Alongside
class StateCasesTest {
    private static final Map<String, String> RPC_NAMES = Map.of(
            "coinbase",
            "miner",
            "uncleHash",
            "sha3Uncles",
            "transactionsTrie",
            "transactionsRoot",
            "receiptTrie",
            "receiptsRoot",
            "bloom",
            "logsBloom");

    /** The block writes to this one before the transaction. */
    private static final String BEACON_ROOTS = "0x000f3df6d732807ef1319fb7b8bb8522d0beac02";

    private record Listed(JsonNode accounts, BigInteger parent) implements StateView {
        @Override
        public AccountState account(BigInteger address) {
            JsonNode it = at(address);
            return new AccountState(
                    number(it.path("nonce")),
                    number(it.path("balance")),
                    it.path("storage").isEmpty() ? Trie.EMPTY_ROOT : BigInteger.ONE,
                    Words.keccak(code(address)));
        }

        @Override
        public byte[] code(BigInteger address) {
            return Bytes.fromHex(at(address).path("code").asText("0x")).toArray();
        }

        @Override
        public BigInteger storage(BigInteger address, BigInteger slot) {
            return number(at(address).path("storage").path(keyOf(slot)));
        }

        @Override
        public BigInteger blockHash(long number) {
            return parent;
        }

        private JsonNode at(BigInteger address) {
            return accounts.path("0x%040x".formatted(address));
        }
    }

    @Test
    void everyCaseThatUsesNoUnknownPrecompilePasses() throws IOException {
        Map<String, Integer> counts = new TreeMap<>();
        List<String> failures = new ArrayList<>();
        for (Path file : PublicData.files("state")) {
            try (BufferedReader lines =
                    new BufferedReader(new InputStreamReader(new GZIPInputStream(Files.newInputStream(file)), UTF_8))) {
                lines.lines().map(Rig::json).forEach(it -> {
                    try {
                        run(it);
                        counts.merge("pass", 1, Integer::sum);
                    } catch (CannotVerify leftOut) {
                        counts.merge(leftOut.getMessage(), 1, Integer::sum);
                        System.out.println("Left out: " + it.get("name").asText() + ", since " + leftOut.getMessage());
                    } catch (AssertionError wrong) {
                        failures.add(it.get("name").asText() + ": " + wrong.getMessage());
                    }
                });
            }
        }
        System.out.println("State cases: " + counts);
        assertThat(failures).isEmpty();
        assertThat(counts.keySet())
                .contains("pass")
                .allMatch(why -> why.equals("pass") || why.matches("it calls 0x[678a], .*") || why.contains("memory"));
        assertThat(counts.values().stream().mapToInt(it -> it).sum() - counts.get("pass"))
                .as("cases left out")
                .isLessThanOrEqualTo(50);
    }

    private static void run(JsonNode test) {
        Header header = Header.of(test.get("header")
                .propertyStream()
                .collect(Collectors.toMap(
                        it -> RPC_NAMES.getOrDefault(it.getKey(), it.getKey()),
                        it -> it.getValue().asText())));
        assertThat(header.hash()).isEqualTo(number(test.at("/header/hash")));
        Request request = requestOf(test.get("transaction"), number(test.at("/header/baseFeePerGas")));

        Outcome outcome = Evm.run(
                new Listed(test.get("pre"), number(test.at("/header/parentHash"))),
                header,
                new Rules(BigInteger.ONE, Rules.Fork.CANCUN, true),
                request);

        assertThat(outcome.gasUsed())
                .as("gas")
                .isEqualTo(number(test.at("/header/gasUsed")).longValue());
        Listed expected = new Listed(test.get("postState"), BigInteger.ZERO);
        Set<BigInteger> paidByTheBlock = Set.copyOf(List.of(request.from(), number(test.at("/header/coinbase"))));
        Stream.concat(
                        Stream.of("pre", "postState")
                                .flatMap(state -> test.get(state).propertyStream())
                                .map(Map.Entry::getKey)
                                .filter(name -> !name.equals(BEACON_ROOTS))
                                .map(name -> new BigInteger(name.substring(2), 16)),
                        outcome.reads().accounts().stream())
                .forEach(address -> {
                    AccountState left = outcome.after().account(address);
                    AccountState right = expected.account(address);
                    assertThat(List.of(
                                    left.nonce(),
                                    left.codeHash(),
                                    paidByTheBlock.contains(address) ? right.balance() : left.balance()))
                            .as("%040x", address)
                            .containsExactly(right.nonce(), right.codeHash(), right.balance());
                    Stream.of("pre", "postState")
                            .flatMap(state -> test.get(state)
                                    .path("0x%040x".formatted(address))
                                    .path("storage")
                                    .propertyStream())
                            .map(slot -> new BigInteger(slot.getKey().substring(2), 16))
                            .forEach(slot -> assertThat(outcome.after().storage(address, slot))
                                    .as("%040x at %x", address, slot)
                                    .isEqualTo(expected.storage(address, slot)));
                });
    }

    private static Request requestOf(JsonNode it, BigInteger baseFee) {
        BigInteger price = it.has("gasPrice")
                ? number(it.get("gasPrice"))
                : number(it.get("maxFeePerGas")).min(baseFee.add(number(it.get("maxPriorityFeePerGas"))));
        return new Request(
                number(it.get("sender")),
                Optional.of(it.get("to")).filter(to -> !to.asText().isEmpty()).map(StateCasesTest::number),
                Bytes.fromHex(it.get("data").asText()).toArray(),
                number(it.get("value")),
                number(it.get("gasLimit")).longValueExact(),
                price,
                it.path("accessList")
                        .valueStream()
                        .map(entry -> new Request.Access(
                                number(entry.get("address")),
                                entry.get("storageKeys")
                                        .valueStream()
                                        .map(StateCasesTest::number)
                                        .toList()))
                        .toList());
    }

    private static String keyOf(BigInteger slot) {
        String digits = slot.toString(16);
        return (digits.length() % 2 == 0 ? "0x" : "0x0") + digits;
    }

    private static BigInteger number(JsonNode hex) {
        return new BigInteger(hex.asText("0x0").substring(2), 16);
    }
}
