package dev.lintel.tests.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.pipeline.decode.WatchedEvents;
import dev.lintel.pipeline.follow.Follower;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bloom;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.rpc.EndpointUrl;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.protocols.rpc.RpcListener;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.schemas.ChainObserved;
import dev.lintel.store.follow.Cursors;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The follower on a block of Ethereum's own, and the client on replies that geth gave. Both come from public test data. */
@Alongside
class MainnetBlockTest {
    private static final Path DATA = Path.of(System.getProperty(
            "lintel.test.evm", Rig.ROOT.resolve("../shared/evm-tests").toString()));
    private static final Bytes TRANSFER =
            Signature.parse("Transfer(address,address,uint256)").topic();

    private static JsonNode block;
    private static JsonNode receipts;

    /** No call is passed on, so there is no node behind it. */
    private final RpcProxy node = new RpcProxy(0);

    private final List<String> oddities = new CopyOnWriteArrayList<>();
    private final RpcNode mainnet = new RpcPool(Rig.VERTX, RpcLimits.DEFAULT, new RpcListener() {
                @Override
                public void oddity(ChainId chain, String kind) {
                    oddities.add(kind);
                }
            })
            .nodes(Map.of(ChainId.MAINNET, List.of(EndpointUrl.parse(node.url()))))
            .get(ChainId.MAINNET);

    @BeforeAll
    static void read() {
        if (!Files.isDirectory(DATA)) {
            System.out.println("SKIPPED: the mainnet block and geth's replies, since " + DATA + " is absent.");
        }
        assumeTrue(Files.isDirectory(DATA));
        block = Rig.json(Rig.read(DATA.resolve("mainnet/block.json")));
        receipts = Rig.json(Rig.read(DATA.resolve("mainnet/receipts.json")));
    }

    @AfterEach
    void stop() {
        node.close();
    }

    @Test
    void theLogsOfItsReceiptsAreAllReadAndMakeExactlyItsBloom() {
        serve(receipts);
        BlockHeader header = Rig.join(mainnet.latest());
        Set<Bytes> every = logs().map(log -> Bytes.fromHex(log.at("/topics/0").asText("0x")))
                .collect(Collectors.toSet());

        List<Log> logs = Rig.join(mainnet.logs(List.of(header), every));

        assertThat(List.of(header.number(), (long) header.transactions())).containsExactly(21_925_176L, 202L);
        assertThat(logs).hasSize((int) logs().count());
        assertThat(Bloom.of(logs)).isEqualTo(header.bloom());
        assertThat(oddities).isEmpty();
    }

    @Test
    void theFollowerStepsOntoItInTwoCalls() {
        serve(receipts);
        BlockHeader header = Rig.join(mainnet.latest());
        List<ChainObserved> sent = new ArrayList<>();
        try (OwnRedis redis = new OwnRedis()) {
            Follower follower = new Follower(
                    ChainId.MAINNET,
                    "one",
                    mainnet,
                    new Cursors(redis.scripts(), 100),
                    step -> Uni.createFrom()
                            .voidItem()
                            .invoke(() -> sent.add(step.event().data())),
                    new Follower.Options(100, Optional.empty(), oddities::add));
            ObjectNode parent = block.<ObjectNode>deepCopy()
                    .put("hash", header.parentHash().hex())
                    .put("number", "0x" + Long.toHexString(header.number() - 1));
            node.meddler = (call, real) -> RpcProxy.result(call, parent);
            Rig.join(follower.step(Follower.Look.THOROUGH));
            serve(receipts);
            node.calls.clear();
            Rig.join(follower.step(Follower.Look.THOROUGH));
        }

        assertThat(node.calls).hasSize(2);
        assertThat(sent.get(1).move().previous()).isEqualTo(sent.get(0).move().head());
        assertThat(sent.get(1).blocks()).containsExactly(header.ref());
        assertThat(sent.get(1).logs()).hasSize((int) logs().filter(log -> WatchedEvents.SIGNATURES.contains(
                        Bytes.fromHex(log.at("/topics/0").asText("0x"))))
                .count());
        assertThat(oddities).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aReceiptThatIsMissingOrHasLostItsTransfersIsNoticed(boolean missing) {
        ArrayNode damaged = receipts.deepCopy();
        if (missing) {
            damaged.remove(201);
        } else {
            damaged.valueStream()
                    .filter(it -> it.toString().contains(TRANSFER.hex()))
                    .limit(20)
                    .forEach(it -> ((ObjectNode) it).putArray("logs"));
        }
        serve(damaged);

        assertThatThrownBy(() ->
                        Rig.join(mainnet.latest().chain(head -> mainnet.logs(List.of(head), Set.of(TRANSFER)))))
                .hasMessageContaining("only part of the logs");
    }

    @Test
    void aHeaderOfEachForkIsRead() throws IOException {
        try (Stream<Path> files = Files.list(DATA.resolve("geth-replies/eth_getBlockByNumber"))) {
            assertThat(files.map(MainnetBlockTest::replyIn)
                            .map(reply -> reply.get("result"))
                            .filter(JsonNode::isObject))
                    .hasSize(9)
                    .allSatisfy(header -> {
                        node.meddler = (call, real) ->
                                RpcProxy.result(call, RpcProxy.is(call, "eth_chainId") ? "0x1" : header);
                        assertThat(Rig.join(mainnet.latest()).ref())
                                .isEqualTo(new BlockRef(
                                        Long.decode(header.get("number").asText()),
                                        Bytes.fromHex(header.get("hash").asText())));
                    });
        }
    }

    private static JsonNode replyIn(Path file) {
        return Rig.json(Rig.read(file)
                .lines()
                .filter(line -> line.startsWith("<<"))
                .findFirst()
                .orElseThrow()
                .substring(2));
    }

    private static Stream<JsonNode> logs() {
        return receipts.valueStream().flatMap(receipt -> receipt.get("logs").valueStream());
    }

    private void serve(JsonNode given) {
        node.meddler = (call, real) -> switch (call.get("method").asText()) {
            case "eth_chainId" -> RpcProxy.result(call, "0x1");
            case "eth_getBlockByNumber" -> RpcProxy.result(call, block);
            case "eth_getBlockReceipts" -> RpcProxy.result(call, given);
            default -> RpcProxy.error(call, -32601, "Method not found");
        };
    }
}
