package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.client.SiteResponse;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Geth;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The Java client, verifying what it reads through a node that lies. */
class LyingNodeTest {
    private static final String TRUTH = "The truth, and more than a slot of it: " + "truth ".repeat(20);

    @ParameterizedTest
    @ValueSource(strings = {"anvil", "geth"})
    void noLieChangesAPageAndAnotherEndpointMakesUpForEach(String node) {
        try (DevChain chain = node.equals("geth") ? new Geth() : new Anvil(31337);
                RpcProxy liar = new RpcProxy(chain.port)) {
            chain.mine(1);
            String url = "web3://" + Pages.deploy(chain).set("/", TRUTH).site() + "/";
            long id = chain.id.value().longValue();
            for (Lie lie : Lie.values()) {
                liar.meddler = lie.meddler;

                assertThat(read(verifying().rpc(id, liar.url()), url))
                        .as("%s", lie)
                        .matches(lie.isHarmless ? "proof " + TRUTH : "502 (corrupt-data|node-failed|node-behind)");
                assertThat(read(verifying().rpc(id, liar.url()).rpc(id, chain.url()), url))
                        .as("%s", lie)
                        .isEqualTo("proof " + TRUTH);
            }
            liar.meddler = Lie.WRONG_CALL_RESULTS.meddler;
            assertThat(read(LintelClient.builder().rpc(id, liar.url()), url))
                    .as("with no verifying")
                    .contains("The FALSE");
            liar.meddler = Lie.A_CHANGED_LEAF.meddler;
            assertThat(read(verifying().rpc(id, liar.url()), url)).isEqualTo("502 corrupt-data");
        }
    }

    @Test
    void aNodeWithAChainOfItsOwnIsFoundOutByMostOfTheAnchors() {
        try (Anvil real = new Anvil(31337);
                Anvil forged = new Anvil(31337);
                RpcProxy odd = new RpcProxy(real)) {
            String url = "web3://" + Pages.deploy(real).set("/", TRUTH).site() + "/";
            Pages.deploy(forged).set("/", "forged");
            Function<List<String>, String> withAnchors = anchors -> {
                LintelClient.Builder builder =
                        verifying().rpc(31337, forged.url()).rpc(31337, real.url());
                anchors.forEach(anchor -> builder.anchor(31337, anchor));
                return read(builder, url);
            };

            assertThat(withAnchors.apply(List.of())).as("as its own anchor").isEqualTo("proof forged");
            assertThat(read(verifying().rpc(31337, forged.url()).anchor(31337, real.url()), url))
                    .startsWith("502");
            assertThat(withAnchors.apply(List.of(forged.url(), real.url()))).isEqualTo("502 corrupt-data");
            forged.mine(5);
            assertThat(withAnchors.apply(List.of(forged.url(), real.url(), odd.url())))
                    .isEqualTo("proof " + TRUTH);

            odd.meddler = Lie.editing(
                    "eth_getBlockByNumber", block -> block.put("novelty", "0x1").put("gasUsed", "0x1"));
            assertThat(withAnchors.apply(List.of(odd.url(), real.url()))).isEqualTo("proof " + TRUTH);
            assertThat(withAnchors.apply(List.of(odd.url())))
                    .startsWith("no; reason=\"its block's header has a field that is not known\"");
            odd.hold(any -> true);
            assertThat(withAnchors.apply(List.of(odd.url(), real.url(), real.url())))
                    .as("with one that hangs")
                    .isEqualTo("proof " + TRUTH);
        }
    }

    @Test
    void aChangeToALargePageFetchesLittle() {
        try (Anvil chain = new Anvil(31337);
                RpcProxy proxy = new RpcProxy(chain);
                LintelClient client = verifying().rpc(31337, proxy.url()).build()) {
            Bytes body = Rig.noise(1, 100_000);
            Pages pages = Pages.deploy(chain).set("/", 200, body);
            IntSupplier slotsFetched = () -> {
                proxy.calls.clear();
                assertThat(Rig.unchecked(() -> client.get("web3://" + pages.site() + "/")
                                .body()
                                .readAllBytes()))
                        .isEqualTo(body.toArray());
                return proxy.calls.stream()
                        .filter(call -> RpcProxy.is(call, "eth_getProof"))
                        .mapToInt(call -> call.at("/params/1").size())
                        .sum();
            };

            assertThat(slotsFetched.getAsInt()).isGreaterThan(3000);
            pages.set("/other", "news");

            assertThat(slotsFetched.getAsInt()).isBetween(1, 300);
            assertThat(proxy.count(call -> RpcProxy.is(call, "eth_getCode"))).isZero();
        }
    }

    private static LintelClient.Builder verifying() {
        return LintelClient.builder().verify(true);
    }

    private static String read(LintelClient.Builder builder, String url) {
        try (LintelClient client = builder.build()) {
            SiteResponse response = client.get(url);
            return response.headers().joined(Verdict.HEADER) + " " + Rig.unchecked(response::text);
        } catch (LintelException failure) {
            return failure.problem().status() + " " + failure.problem().code();
        }
    }
}
