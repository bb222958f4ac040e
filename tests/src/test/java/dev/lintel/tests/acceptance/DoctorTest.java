package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.rpc.Ability;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Providers;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.Stage;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

@Alongside
class DoctorTest {
    private static final Anvil CHAIN = new Anvil(8453);

    private final RpcProxy provider = new RpcProxy(CHAIN);

    @BeforeAll
    static void mine() {
        CHAIN.rpc("anvil_mine", 120, 12);
    }

    @AfterEach
    void closeProxy() {
        provider.close();
    }

    @AfterAll
    static void stop() {
        CHAIN.close();
    }

    @Test
    void aFullNodeHasEverythingAndAWebSocketCostsLess() {
        JsonNode http = diagnosis(0, "--rpc", "base=" + CHAIN.url());
        JsonNode socket = diagnosis(0, "--rpc", "base=ws://127.0.0.1:" + CHAIN.port);

        assertThat(lacking(http.at("/endpoints/0"))).containsExactly("web-socket no");
        assertThat(lacking(socket.at("/endpoints/0"))).isEmpty();
        assertThat(socket.at("/endpoints/0/checks")).hasSize(Ability.values().length);
        assertThat(http.get("blockTimeMillis").asInt()).isEqualTo(12_000);
        assertThat(List.of(
                        http.at("/callsPerDay/idle").asInt(),
                        socket.at("/callsPerDay/idle").asInt()))
                .containsExactly(28_800, 21_600);
    }

    @Test
    void eachLimitOfAFreePlanIsFoundAndExplained() {
        provider.gatekeeper = (body, response) ->
                body.isArray() && body.size() > 3 && response.setStatusCode(413).end() != null;
        provider.meddle(call -> true, (call, node) -> {
            String text = call.toString();
            if (text.contains("fromBlock")
                    && Long.decode(call.at("/params/0/toBlock").asText())
                                    - Long.decode(call.at("/params/0/fromBlock").asText())
                            >= 10) {
                return RpcProxy.error(call, -32600, "You can make eth_getLogs requests with up to a 10 block range");
            }
            return Stream.of("eth_getBlockReceipts", "eth_getProof", "finalized", "blockHash", "\"0x1\"]")
                            .anyMatch(text::contains)
                    ? RpcProxy.error(call, -32000, "not on this plan, " + Stage.KEY)
                    : node.apply(call);
        });
        String rpc = "--rpc=8453=" + provider.url() + "/" + Stage.KEY;

        JsonNode endpoint = diagnosis(0, rpc).at("/endpoints/0");
        assertThat(lacking(endpoint))
                .containsExactly(
                        "calls-by-hash no", "old-state no", "receipts no", "finality no", "proofs no", "web-socket no");
        assertThat(endpoint.findValuesAsText("atLeast")).containsExactly("10", "3");
        assertThat(doctor(0, rpc))
                .contains(
                        "Chain 8453 (base)",
                        "last known publisher",
                        "at least 10 blocks at once",
                        "about 28,800 calls a day",
                        "Every endpoint can serve reads.")
                .doesNotContain(Stage.KEY);
    }

    @Test
    void aNodeThatOnlyTakesCallsServesReadsAndTheFollowerMayHaveAnother() {
        Providers.callsOnly(provider);

        assertThat(doctor(0, "--rpc", "8453=" + provider.url()))
                .contains("reused only for their max-age")
                .doesNotContain("calls a day");
        JsonNode found = diagnosis(0, "--rpc", "8453=" + provider.url(), "--follow-rpc", "8453=" + CHAIN.url());
        assertThat(found.get("endpoints").findValuesAsText("use")).containsExactly("reads", "follower");
        assertThat(found.at("/promises/invalidation").asBoolean()).isTrue();
    }

    @Test
    void anyEndpointThatCannotServeReadsFailsTheRunAndIsNamedWithItsCause() {
        provider.refuse(call -> true, 401, -32051, "API key disabled");
        String nobody = "http://127.0.0.1:" + Ports.free();

        assertThat(doctor(
                        1,
                        "--rpc=8453=" + CHAIN.url(),
                        "--rpc=8453=" + provider.url(),
                        "--rpc=8453=" + nobody,
                        "--rpc=1=" + CHAIN.url(),
                        "--near=testnet=" + nobody))
                .containsSubsequence(
                        "is on chain 8453, not chain 1",
                        "No endpoint can serve reads.",
                        "Endpoint 2",
                        "'API key disabled' (HTTP 401)",
                        "Endpoint 3",
                        "could not be connected to",
                        "NEAR testnet",
                        "could not be connected to",
                        "Some endpoints cannot serve reads.");
    }

    private static List<String> lacking(JsonNode endpoint) {
        return endpoint.get("checks")
                .valueStream()
                .filter(check -> !check.get("works").asText().equals("yes"))
                .map(check ->
                        check.get("ability").asText() + " " + check.get("works").asText())
                .toList();
    }

    private static JsonNode diagnosis(int exitCode, String... options) {
        return Rig.json(doctor(
                        exitCode,
                        Stream.concat(Stream.of("--json"), Stream.of(options)).toArray(String[]::new)))
                .at("/chains/0/diagnosis");
    }

    private static String doctor(int exitCode, String... options) {
        try (Child run = Lintel.command(
                Map.of(), Stream.concat(Stream.of("doctor"), Stream.of(options)).toList())) {
            assertThat(run.exitCode()).as(() -> run.output() + run.errors()).isEqualTo(exitCode);
            assertThat(run.errors()).isEmpty();
            return run.output();
        }
    }
}
