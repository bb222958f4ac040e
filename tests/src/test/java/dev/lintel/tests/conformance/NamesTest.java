package dev.lintel.tests.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.names.Registries;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.outbound.PublicAddresses;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.rpc.EndpointUrl;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.protocols.rpc.RpcListener;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.protocols.wttp.WttpProtocol;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Rig;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerRequest;
import java.math.BigInteger;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Name resolution against fixture registries and resolvers on a dev chain, with a CCIP-Read gateway on loopback. */
class NamesTest {
    private static final Anvil CHAIN = new Anvil(1);
    private static final Address SITE = new Address("0x" + "5".repeat(40));
    private static final Address REGISTRY = CHAIN.deploy("Registry");
    private static final List<String> GATEWAY_REQUESTS = new CopyOnWriteArrayList<>();
    private static final HttpServer GATEWAY = Rig.join(Rig.VERTX
            .createHttpServer()
            .requestHandler(request -> request.body().onSuccess(body -> gateway(request, body)))
            .listen(0, "127.0.0.1"));
    private static final Chains CHAINS = new Chains(new RpcPool(Rig.VERTX, RpcLimits.DEFAULT, RpcListener.NONE)
            .nodes(Map.of(
                    CHAIN.id,
                    List.of(EndpointUrl.parse(CHAIN.url())),
                    ChainId.of(8453),
                    List.of(EndpointUrl.parse(CHAIN.url())))));
    private static final Registries OWN_REGISTRY = new Registries(Map.of(CHAIN.id, REGISTRY), Map.of());

    private final Names names = names(OWN_REGISTRY, any -> true, Duration.ofHours(1));

    @AfterAll
    static void stop() {
        GATEWAY.close();
        CHAIN.close();
    }

    @BeforeEach
    void forget() {
        GATEWAY_REQUESTS.clear();
    }

    @Test
    void hashesANameAsErc137Shows() {
        assertThat(DomainName.parse("foo.eth").node().hex())
                .isEqualTo("0xde9b09fd7c5f901e23a3f19fecc54828e9c848539801e86591bd9801b019f84f");
    }

    @Test
    void normalisesANameOfAnySuffix() {
        register("bücher.box", SITE, "");

        assertThat(site(names, "BU\u0308CHER.box").contract()).isEqualTo(SITE);
        assertThatThrownBy(() -> site(names, "a_b.eth")).hasMessageContaining("not a valid name");
    }

    @Test
    void contentContractWinsForAHostButNotForAnArgument() {
        register("moved.eth", Anvil.OWNER, "base:" + SITE);

        assertThat(site(names, "moved.eth")).isEqualTo(new Site(ChainId.of(8453), SITE));
        assertThat(Rig.join(names.address("moved.eth", CHAIN.id))).isEqualTo(Anvil.OWNER);
    }

    @ParameterizedTest
    @CsvSource({"'', 8453", "eth:, 1", "base:, 8453"})
    void aWttpSiteIsOnItsUrlsChainUnlessItsRecordNamesOne(String prefix, long chain) {
        register("wttp.eth", Address.ZERO, prefix + SITE);
        WttpProtocol wttp = new WttpProtocol(CHAINS, names, ReadLimits.DEFAULT, List.of());

        assertThat(Rig.join(wttp.locate(wttp.parse("wttp://wttp.eth:8453/"), () -> {}))
                        .site())
                .isEqualTo(new Site(ChainId.of(chain), SITE));
    }

    @ParameterizedTest
    @CsvSource({"a.eth, 1, 1", "a.eth, 137, 1", "a.w3q, 1, 333", "a.w3q, 137, 137"})
    void aNameIsLookedUpAtHomeWhenAChainLacksItsService(String name, long given, long asked) {
        Registries registries = new Registries(Map.of(CHAIN.id, REGISTRY), Map.of(ChainId.of(137), REGISTRY));

        assertThat(names(registries, any -> true, Duration.ZERO).nearestHome(name, ChainId.of(given)))
                .isEqualTo(ChainId.of(asked));
    }

    @ParameterizedTest
    @CsvSource({
        "'', has no address",
        "0x12, is not a contract's address",
        "nowhere:0x5555555555555555555555555555555555555555, neither a chain id"
    })
    void explainsANameThatLeadsNowhere(String record, String cause) {
        register("broken.eth", Address.ZERO, record);

        assertThatThrownBy(() -> site(names, "broken.eth")).hasMessageContaining(cause);
    }

    @Test
    void aParentsResolverAnswersOnlyIfItTakesWildcards() {
        setResolver("wild.eth", CHAIN.deploy("WildcardResolver", "(address)", SITE));
        register("tame.eth", SITE, "");

        assertThat(site(names, "www.deep.wild.eth").contract()).isEqualTo(SITE);
        assertThatThrownBy(() -> site(names, "ftp.wild.eth")).matches(LintelException.of(Problem.UNKNOWN_NAME));
        assertThatThrownBy(() -> site(names, "www.tame.eth")).matches(LintelException.of(Problem.UNKNOWN_NAME));
    }

    @Test
    void ccipReadUsesGetOrPostAndMovesOnFromAServerError() {
        offchain("get.eth", "/get/{sender}/{data}");
        offchain("post.eth", "/500", "/post");

        assertThat(site(names, "a.get.eth").contract()).isEqualTo(SITE);
        assertThat(site(names, "a.post.eth").contract()).isEqualTo(SITE);
        assertThat(GATEWAY_REQUESTS)
                .containsExactly("GET get", "GET get", "POST 500", "POST post", "POST 500", "POST post");
    }

    @Test
    void ccipReadStopsAtAClientError() {
        offchain("refused.eth", "/404", "/post");

        assertThatThrownBy(() -> site(names, "refused.eth")).hasMessageContaining("HTTP 404");
        assertThat(GATEWAY_REQUESTS).containsExactly("POST 404", "POST 404");
    }

    @Test
    void aGatewayWithNoTextRecordStillGivesTheAddress() {
        offchain("addronly.eth", "/addr-only");

        assertThat(site(names, "addronly.eth").contract()).isEqualTo(SITE);
    }

    @Test
    void aGatewayUrlCannotMultiplyItsData() {
        offchain("huge.eth", "/get/{data}{data}");

        assertThatThrownBy(() -> site(names, "huge.eth")).hasMessageContaining("more than once");
    }

    @Test
    void ccipReadGoesThroughTheGuard() {
        offchain("inside.eth", "/post");

        assertThatThrownBy(
                        () -> site(names(OWN_REGISTRY, PublicAddresses::contains, Duration.ofHours(1)), "inside.eth"))
                .matches(LintelException.of(Problem.TARGET_REFUSED));
        assertThat(GATEWAY_REQUESTS).isEmpty();
    }

    @Test
    void theUniversalResolversBatchGatewayIsRunLocallyWithTheBatchesInsideIt() {
        Address resolver = CHAIN.place("BatchingUniversalResolver", "0xeEeEEEeE14D718C2B47D9923Deab1335E144EeEe");
        CHAIN.send(resolver, "addGateway(string)", gatewayUrl("/post"));
        Supplier<Site> resolve =
                () -> site(names(Registries.BUNDLED, any -> true, Duration.ofHours(1)), "only-offchain.eth");

        for (int levels : List.of(0, 1, 7)) {
            GATEWAY_REQUESTS.clear();
            CHAIN.send(resolver, "nest(uint256)", BigInteger.valueOf(levels));
            assertThat(resolve.get().contract()).isEqualTo(SITE);
            assertThat(GATEWAY_REQUESTS).containsExactly("POST post", "POST post");
        }
        CHAIN.send(resolver, "nest(uint256)", BigInteger.valueOf(8));
        assertThatThrownBy(resolve::get).hasMessageContaining("more than 8 off-chain lookups");
    }

    @Test
    void anAnswerIsKeptForABoundedTimeAndAFailureNotAtAll() {
        Names brief = names(OWN_REGISTRY, any -> true, Duration.ofMillis(100));
        assertThatThrownBy(() -> site(names, "changing.eth")).matches(LintelException.of(Problem.UNKNOWN_NAME));
        register("changing.eth", SITE, "");
        assertThat(List.of(site(names, "changing.eth"), site(brief, "changing.eth")))
                .extracting(Site::contract)
                .containsOnly(SITE);

        register("changing.eth", Anvil.OWNER, "");

        Rig.eventually().until(() -> site(brief, "changing.eth").contract().equals(Anvil.OWNER));
        assertThat(site(names, "changing.eth").contract()).isEqualTo(SITE);
    }

    private static void gateway(HttpServerRequest request, Buffer body) {
        String[] path = request.path().split("/", -1);
        GATEWAY_REQUESTS.add(request.method() + " " + path[1]);
        if (path[1].matches("[0-9]+")) {
            request.response().setStatusCode(Integer.parseInt(path[1])).end();
            return;
        }
        Bytes question = Bytes.fromHex(
                body.length() == 0
                        ? path[3]
                        : Rig.json(body.toString()).get("data").asText());
        Bytes answer = Signature.parse("addr(bytes32)").match(question).isPresent()
                ? AbiEncoder.encode(TupleType.parse("(address)"), Values.of(SITE))
                : AbiEncoder.encode(TupleType.parse("(string)"), Values.of(""));
        request.response()
                .setStatusCode(path[1].equals("addr-only") && answer.size() > 32 ? 404 : 200)
                .end("{\"data\":\"" + answer + "\"}");
    }

    private static Names names(Registries registries, Predicate<InetAddress> allowed, Duration keepFor) {
        return new Names(CHAINS, registries, new OutboundClient(Rig.VERTX, allowed, 1 << 20, Rig.PATIENCE), keepFor);
    }

    private static Site site(Names names, String name) {
        return Rig.join(names.site(name, Optional.empty(), () -> {})).site();
    }

    private static void register(String name, Address account, String contentContract) {
        CHAIN.send(
                REGISTRY,
                "register(bytes32,address,string,address)",
                DomainName.parse(name).node(),
                account,
                contentContract,
                Address.ZERO);
    }

    private static void offchain(String name, String... paths) {
        setResolver(
                name,
                CHAIN.deploy(
                        "OffchainResolver",
                        "(string[])",
                        Values.from(Stream.of(paths).map(NamesTest::gatewayUrl))));
    }

    private static void setResolver(String name, Address resolver) {
        CHAIN.send(
                REGISTRY, "setResolver(bytes32,address)", DomainName.parse(name).node(), resolver);
    }

    private static String gatewayUrl(String path) {
        return "http://127.0.0.1:" + GATEWAY.actualPort() + path;
    }
}
