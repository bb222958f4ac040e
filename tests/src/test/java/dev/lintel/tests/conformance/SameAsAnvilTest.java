package dev.lintel.tests.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.FlatDirectory;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Stage;
import dev.lintel.tests.rig.WttpSite;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Calls that are run here from proofs, against the same calls on anvil. geth's dev chain has gas prices from after Osaka. */
class SameAsAnvilTest {
    private static final BigInteger SOME_COIN = BigInteger.TEN.pow(18);

    @Test
    void randomProgramsGiveTheSameResultsAndUseTheSameGas() {
        try (Anvil chain = new Anvil(31337)) {
            Random random = new Random(20);
            List<Address> accounts = new ArrayList<>(Stream.of(1, 2, 3, 4, 5, 9)
                    .map(n -> Address.ofWord(Bytes.word(BigInteger.valueOf(n))))
                    .toList());
            accounts.addAll(List.of(DevChain.OWNER, Address.STRANGER));
            List<Call> calls = new ArrayList<>();
            for (int i = 0; i < 250; i++) {
                Address program = chain.deployCode(RandomProgram.of(random, accounts));
                if (i % 3 == 0) {
                    chain.fund(program, SOME_COIN);
                    chain.rpc("anvil_setStorageAt", program, "0x1", Rig.noise(i, 32));
                    // EIP-7702
                    Address delegating = new Address(Rig.noise(i, 20).hex());
                    chain.rpc(
                            "anvil_setCode",
                            delegating,
                            "0xef0100" + program.hex().substring(2));
                    program = i % 2 == 0 ? delegating : program;
                }
                accounts.add(random.nextInt(accounts.size()), program);
                accounts.removeIf(account ->
                        accounts.size() > 16 && account.bytes().unsigned().bitLength() > 8 && random.nextInt(8) == 0);
                calls.add(new Call(DevChain.OWNER, program, Rig.noise(i, i % 70), BigInteger.valueOf(i % 2)));
            }

            Map<String, Long> outcomes = compare(chain, calls);

            assertThat(outcomes.get("returned")).as("%s", outcomes).isGreaterThan(100);
            assertThat(outcomes.get("reverted")).isGreaterThan(20);
        }
    }

    @Test
    void everyFunctionOfEveryFixtureGivesTheSameResult() {
        try (Anvil chain = new Anvil(31337)) {
            Esp esp = Esp.deploy(chain);
            List<Address> contracts = new ArrayList<>(List.of(
                    esp.storage(),
                    esp.registry(),
                    WttpSite.deploy(esp).put("/", "home").address(),
                    FlatDirectory.deploy(chain).address(),
                    chain.deployCode(SiteContract.creationCode())));
            Rig.fixtures()
                    .get("contracts")
                    .valueStream()
                    .map(it -> it.path("runtime").asText())
                    .filter(code -> code.length() > 2)
                    .forEach(code -> contracts.add(chain.deployCode(Bytes.fromHex(code))));
            List<Bytes> arguments = Stream.of(List.of(0, 0, 0, 0, 0, 0), List.of(128, 128, 128, 128, 1, 0, 0))
                    .map(words -> Bytes.concat(words.stream()
                            .map(BigInteger::valueOf)
                            .map(Bytes::word)
                            .toList()))
                    .toList();
            List<Call> calls = new ArrayList<>();
            for (Address contract : contracts) {
                // PUSH4 and then EQ is how Solidity looks for a function.
                Pattern.compile("63(\\p{XDigit}{8})14")
                        .matcher(chain.rpc("eth_getCode", contract, "latest").asText())
                        .results()
                        .map(found -> found.group(1))
                        .distinct()
                        .forEach(selector -> arguments.forEach(words -> calls.add(new Call(
                                DevChain.OWNER,
                                contract,
                                Bytes.concat(List.of(Bytes.fromHex("0x" + selector), words)),
                                BigInteger.ZERO))));
            }

            Map<String, Long> outcomes = compare(chain, calls);

            assertThat(outcomes.get("returned")).as("%s", outcomes).isGreaterThan(150);
        }
    }

    @ParameterizedTest
    @CsvSource({"5f5f5f5f60085afa, 0x8", "5f5f5f5f620333015afa, 0x33301", "0c, opcode 0x0c", "5b5f56, million gas"})
    void whatIsNotKnownCannotBeVerified(String code, String reason) {
        Call call = Call.to(Stage.CHAIN.deployCode(Bytes.fromHex("0x" + code)), Bytes.EMPTY);

        assertThatThrownBy(
                        () -> Rig.join(Stage.CHAIN.verifiedAt(Stage.CHAIN.url()).call(call, BlockTag.LATEST)))
                .matches(Verdict.UNVERIFIABLE)
                .hasMessageContaining(reason);
    }

    /** Counts how the calls ended. One that runs out of gas has no result to compare. */
    private static Map<String, Long> compare(DevChain chain, List<Call> calls) {
        chain.mine(1);
        Node verified = chain.verifiedAt(chain.url());
        BlockRef block = Rig.join(verified.blockToRead());
        return calls.stream()
                .collect(Collectors.groupingBy(
                        call -> {
                            JsonNode theirs = chain.reply(
                                    "eth_call",
                                    Map.of(
                                            "from",
                                            call.from(),
                                            "to",
                                            call.to(),
                                            "data",
                                            call.data(),
                                            "value",
                                            "0x" + call.value(),
                                            "gas",
                                            "0x2faf080"),
                                    Map.of("blockHash", block.hash()));
                            CallResult ours = Rig.join(verified.call(call, block)
                                    .onFailure(Verdict.UNVERIFIABLE.and(failure -> failure.getMessage()
                                            .matches(".*(million gas|memory|opcode|calls 0x[0-9a-f]{2,6},).*")))
                                    .recoverWithNull());
                            if (ours instanceof CallResult.Returned returned) {
                                assertThat(returned.data().hex())
                                        .as(() -> call + " " + chain.rpc("eth_getCode", call.to(), "latest"))
                                        .isEqualTo(theirs.path("result").asText(theirs.toString()));
                            } else if (ours instanceof CallResult.Reverted reverted) {
                                assertThat(theirs.has("error"))
                                        .as("%s reverts", call)
                                        .isTrue();
                                assertThat(reverted.data().hex())
                                        .as(() -> call + " " + chain.rpc("eth_getCode", call.to(), "latest"))
                                        .isEqualTo(theirs.at("/error/data").asText("0x"));
                            }
                            return ours == null
                                    ? "not verifiable"
                                    : ours instanceof CallResult.Returned ? "returned" : "reverted";
                        },
                        Collectors.counting()));
    }
}
