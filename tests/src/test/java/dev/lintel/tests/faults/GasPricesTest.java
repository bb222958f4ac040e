package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.protocols.write.Author;
import dev.lintel.protocols.write.Plan;
import dev.lintel.protocols.write.SitePlanner;
import dev.lintel.protocols.write.Write;
import dev.lintel.protocols.wttp.FileProperties;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Providers;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.WttpSite;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Planning a write where the node's estimates are not Ethereum's. */
@Alongside
class GasPricesTest {
    private static final Anvil CHAIN = new Anvil(31337, Ports.free(), 45_000_000, 2);
    private static final Esp ESP = Esp.deploy(CHAIN);
    private static final long CAP = Author.DEFAULT_GAS_CAP;

    @AfterAll
    static void stop() {
        CHAIN.close();
    }

    @Test
    void aNodeThatEstimatesNothingIsNotTakenForOneWithACap() {
        try (RpcProxy node = new RpcProxy(CHAIN)) {
            Providers.estimating(node, 1, 0, "internal error");
            assertThatThrownBy(() -> Rig.join(CHAIN.nodeAt(RpcLimits.DEFAULT, node.url())
                            .mempool()
                            .estimateGas(Call.to(Anvil.OWNER, Bytes.EMPTY))))
                    .hasMessageContaining("internal error");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "1,   16777216, not refused,                               2",
        "4.4, 16777216, gas required exceeds allowance (16777216), 10",
        "2,   16777216, no can do,                                 3",
        "1,   5000000,  no can do,                                 5"
    })
    void chunksAreCutToWhatTheNodeEstimatesAndAlikeEachTime(double factor, long nodeCap, String refusal, int chunks) {
        WttpSite site = WttpSite.deploy(ESP);
        Bytes body = Rig.noise(chunks, 20_000);
        try (RpcProxy node = new RpcProxy(CHAIN);
                LintelClient client =
                        LintelClient.builder().rpc(31337, node.url()).build()) {
            Providers.estimating(node, factor, nodeCap, refusal);
            Supplier<SitePlanner> planner = () -> Rig.join(Author.of(client.node(CHAIN.id), Anvil.OWNER, CAP)
                    .chain(author -> SitePlanner.of(author, new Site(CHAIN.id, site.address()))));
            Supplier<Plan> plan = () -> Rig.join(planner.get().update("/a", FileProperties.NONE, body, Anvil.OWNER));

            List<Write> writes = plan.get().writes();
            assertThat(plan.get().writes())
                    .extracting(Write::call)
                    .isEqualTo(writes.stream().map(Write::call).toList());
            for (Write write : writes) {
                JsonNode receipt = CHAIN.send(new DevChain.Tx(
                        Anvil.OWNER,
                        site.address(),
                        write.call().data(),
                        write.call().value()));
                assertThat(write.gas())
                        .isBetween((long) (Long.decode(receipt.get("gasUsed").asText()) * factor), CAP);
            }

            assertThat(Rig.join(planner.get().stored("/a")).orElseThrow().points())
                    .hasSize(chunks);
            assertThat(Rig.unchecked(() -> client.get(site.url() + "/a").body().readAllBytes()))
                    .isEqualTo(body.toArray());
            assertThat(plan.get().writes()).isEmpty();
        }
    }
}
