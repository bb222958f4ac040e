package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Endpoints that cannot show their state, or pretend to. Each is on a chain of its own, so none inherits another's credit. */
@Alongside
class StatelessEndpointsTest {
    private static final String COUNT = "?returns=(uint256)";

    private enum Habit {
        NO_ACCESS_LISTS,
        EMPTY_ACCESS_LISTS,
        NO_PROOFS,
        PROOFS_REFUSED_WITH_HTTP_403,
        EMPTY_PROOFS,
        CONSTANT_STORAGE_ROOT,
        NO_STORAGE_TRIE,
        FIRST_PROOF_FOR_EVER
    }

    private static final Map<Habit, Anvil> CHAINS = new EnumMap<>(Habit.class);
    private static final List<RpcProxy> PROXIES = new ArrayList<>();
    private static final List<String> ENDPOINTS =
            Stream.of(Habit.values()).map(StatelessEndpointsTest::endpoint).toList();
    private static final Lintel LINTEL = new Lintel(ENDPOINTS.toArray(String[]::new)).ready();

    @AfterAll
    static void stop() {
        LINTEL.close();
        PROXIES.forEach(RpcProxy::close);
        CHAINS.values().forEach(Anvil::close);
    }

    @ParameterizedTest
    @EnumSource
    void aPageWithoutEventsLastsOneBlockAndOneWithThemIsAuditedByReading(Habit habit) {
        Anvil chain = CHAINS.get(habit);
        Address tally = chain.deploy("Tally");
        Site gauge = new Site(chain.id, chain.deploy("Gauge"));
        Pages pages = Pages.deploy(chain).set("/", "old", Pages.EVENTS);
        chain.send(tally, "increment()");
        for (int block = 0; block < 3; block++) {
            chain.send(pages.address(), "clear(string[])", Values.of("/other"));
            assertThat(LINTEL.level(chain).get(gauge, "/countOf/" + tally + COUNT))
                    .matches(reply -> reply.status() == 200 && !reply.isHit());
            LINTEL.awaitHit(pages.site(), "/", "old");
        }

        chain.send(tally, "increment()");
        pages.set("/", "new", Pages.EVENTS);

        assertThat(LINTEL.level(chain).get(gauge, "/countOf/" + tally + COUNT).text())
                .isEqualTo("[\"0x2\"]");
        LINTEL.awaitHit(pages.site(), "/", "new");
    }

    @Test
    void theDoctorSaysWhichWayEachChainWorks() {
        try (Anvil sound = new Anvil(2000)) {
            Stream.concat(Stream.of(sound), CHAINS.values().stream()).forEach(chain -> chain.deploy("Tally"));
            List<String> arguments = Stream.concat(
                            Stream.of("doctor", "--json", "--rpc=2000=" + sound.url()),
                            ENDPOINTS.stream().limit(List.of(Habit.values()).indexOf(Habit.NO_STORAGE_TRIE)))
                    .toList();
            try (Child doctor = Lintel.command(Map.of(), arguments)) {
                assertThat(doctor.exitCode()).as(doctor::output).isZero();

                List<String> ways = Rig.json(doctor.output()).findValuesAsText("freshness");
                assertThat(ways.get(0)).startsWith("Freshness is by state");
                assertThat(ways.subList(1, ways.size()))
                        .hasSize(6)
                        .allMatch(way -> way.startsWith("Freshness is by reading again"));
            }
        }
    }

    private static String endpoint(Habit habit) {
        Anvil chain = new Anvil(2001 + List.of(Habit.values()).indexOf(habit));
        RpcProxy proxy = new RpcProxy(chain);
        CHAINS.put(habit, chain);
        PROXIES.add(proxy);
        Predicate<ObjectNode> lists = call -> RpcProxy.is(call, "eth_createAccessList");
        Predicate<ObjectNode> proofs = call -> RpcProxy.is(call, "eth_getProof");
        Map<String, JsonNode> first = new ConcurrentHashMap<>();
        switch (habit) {
            case NO_ACCESS_LISTS ->
                proxy.meddle(lists, (call, node) -> RpcProxy.error(call, -32601, "method not found"));
            case EMPTY_ACCESS_LISTS ->
                proxy.meddle(
                        lists,
                        (call, node) -> RpcProxy.result(call, Map.of("accessList", List.of(), "gasUsed", "0x5208")));
            case NO_PROOFS ->
                proxy.meddle(
                        proofs,
                        (call, node) ->
                                RpcProxy.error(call, -32602, "distance to target block exceeds maximum proof window"));
            case PROOFS_REFUSED_WITH_HTTP_403 ->
                proxy.refuse(body -> body.toString().contains("eth_getProof"), 403, -32000, "not on this plan");
            case EMPTY_PROOFS -> changeProofs(proxy, proof -> proof.putArray("accountProof"));
            case CONSTANT_STORAGE_ROOT -> changeProofs(proxy, proof -> proof.put("storageHash", "0x" + "0".repeat(64)));
            case NO_STORAGE_TRIE -> changeProofs(proxy, proof -> proof.putArray("storageProof"));
            case FIRST_PROOF_FOR_EVER ->
                changeProofs(
                        proxy,
                        proof -> proof.setAll((ObjectNode) first.computeIfAbsent(
                                proof.get("address").asText()
                                        + proof.get("storageProof").size(),
                                key -> proof.deepCopy())));
        }
        return "--rpc=" + chain.id + "=" + proxy.url();
    }

    private static void changeProofs(RpcProxy proxy, Consumer<ObjectNode> change) {
        proxy.meddle(
                call -> RpcProxy.is(call, "eth_getProof"),
                (call, node) -> node.apply(call).map(reply -> {
                    if (reply.get("result") instanceof ObjectNode proof) {
                        change.accept(proof);
                    }
                    return reply;
                }));
    }
}
