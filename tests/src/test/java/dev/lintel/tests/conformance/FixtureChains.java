package dev.lintel.tests.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.esaulpaugh.headlong.abi.TupleType;
import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.protocols.rpc.EndpointUrl;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Rig;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Dev chains that stand in for the four public ones which the suite names, with the modes, names and answers it expects. */
final class FixtureChains implements AutoCloseable {
    private static final String ENS = "0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e";
    static final Signature REQUEST = Signature.parse("request(string[],(string,string)[])");

    private final Anvil mainnet = new Anvil(1);
    private final Anvil sepolia = new Anvil(11155111);
    private final Anvil nova = new Anvil(42170);
    private final Anvil galileo = new Anvil(3334);

    final LintelClient client;
    final Lintel gateway;

    FixtureChains() {
        LintelClient.Builder builder = LintelClient.builder();
        all().forEach(chain -> builder.rpc(chain.id, EndpointUrl.parse(chain.url())));
        client = builder.build();
        gateway = new Lintel(all().stream()
                .flatMap(chain -> Stream.of("--rpc", chain.id + "=" + chain.url()))
                .toArray(String[]::new));
        placeContracts();
        registerNames();
        canAnswers();
    }

    private void placeContracts() {
        auto(
                mainnet,
                "0x5a985f13345e820aa9618826b85f74c3986e1463",
                "0x1a9C8182C09F50C8318d769245beA52c32BE35BC",
                "0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48");
        auto(sepolia, "0x5a985f13345e820aa9618826b85f74c3986e1463", "0x4e3e20fC02f9d4C11BE2D2D64515aB4c33ef4fcc");
        auto(nova, "0x1231deb6f5749ef6ce6943a275a1d3e7486f4eae", "0xe4ba0e245436b737468c206ab5c8f4950597ab7f");
        auto(galileo, "0xc934D34DF21dE61A62b3D12E929b65D0bCfaf8b9");
    }

    private void registerNames() {
        register(
                mainnet,
                ENS,
                "uniswap.eth",
                new Address("0x1a9C8182C09F50C8318d769245beA52c32BE35BC"),
                "",
                Address.ZERO);
        register(
                mainnet,
                ENS,
                "vitalikblog.eth",
                Anvil.OWNER,
                "arb-nova:0xe4ba0e245436b737468c206ab5c8f4950597ab7f",
                Address.ZERO);
        register(
                sepolia,
                ENS,
                "uniswap.eth",
                new Address("0x4e3e20fC02f9d4C11BE2D2D64515aB4c33ef4fcc"),
                "",
                Address.ZERO);
        register(
                galileo,
                "0xD379B91ac6a93AF106802EB076d16A54E3519CED",
                "quark.w3q",
                Anvil.OWNER,
                "",
                new Address("0xc934D34DF21dE61A62b3D12E929b65D0bCfaf8b9"));
    }

    private void canAnswers() {
        String manual = declare(mainnet, "0x9A595bc28F1c40ab96247E8157A2b0A6762E7543", "manual");
        can(mainnet, manual, Bytes.utf8("/lalala"), "(string)", "404");
        can(mainnet, manual, Bytes.utf8("/lalala.svg"), "(string)", "404");

        Bytes levelAndTile = Signature.parse("levelAndTile(uint256,uint256)").encode(number(2), number(50));
        can(
                mainnet,
                "0xA5aFC9fE76a28fB12C60954Ed6e2e5f8ceF64Ff2",
                Signature.parse("resourceName()").encode(),
                "(string)",
                "???");
        can(
                mainnet,
                "0xA5aFC9fE76a28fB12C60954Ed6e2e5f8ceF64Ff2",
                levelAndTile,
                "(uint256,uint256)",
                number(1),
                number(36));
        can(
                sepolia,
                "0x10fE786Dc7Cb9527197C24c53d7330D3db329524",
                levelAndTile,
                "(uint256,uint256)",
                number(1),
                number(36));
        can(
                galileo,
                "0x8a7297d333b0243c766029ac31a712eef6451846",
                Signature.parse("getValue()").encode(),
                "(uint256[])",
                Values.of(number(1456), number(1235), number(8673)));

        String site = declare(mainnet, "0x2b51A751d3c7d3554E28DC72C3b032E5f56Aa656", "5219");
        page(
                mainnet,
                site,
                REQUEST.encode(Values.of("view", "1234"), Values.of(Values.of("x", "1"), Values.of("b", "2"))),
                200,
                Bytes.utf8("<p>"),
                Values.of("Content-type", "text/html"));
        page(mainnet, site, REQUEST.encode(Values.of("xxxxx"), Values.of()), 404, Bytes.EMPTY);

        String chunked = declare(sepolia, "0x64850db133e088fc1657c7bf9c00303d36d92736", "5219");
        page(
                sepolia,
                chunked,
                REQUEST.encode(Values.of("getFile", "abcd"), Values.of()),
                200,
                Bytes.utf8("start"),
                Values.of("web3-next-chunk", "/second"));
        page(
                sepolia,
                chunked,
                REQUEST.encode(Values.of("second"), Values.of()),
                200,
                Bytes.utf8("middle"),
                Values.of("web3-next-chunk", "web3://" + chunked + ":11155111/third"));
        page(sepolia, chunked, REQUEST.encode(Values.of("third"), Values.of()), 200, Bytes.utf8("end"));

        String packed = declare(sepolia, "0x7cee6ee8a44ba3f429f868114cf7e41aec4f8641", "5219");
        byte[] text = "some text".getBytes(UTF_8);
        Values plain = Values.of("Content-type", "text/plain");
        page(
                sepolia,
                packed,
                REQUEST.encode(Values.of("gziped-file.txt"), Values.of()),
                200,
                Rig.gzip(text),
                plain,
                Values.of("Content-encoding", "gzip"));
        page(
                sepolia,
                packed,
                REQUEST.encode(Values.of("brotlied-file.txt"), Values.of()),
                200,
                Rig.brotli(text),
                plain,
                Values.of("Content-encoding", "br"));
    }

    /** Its hundred numbers are the suite's own, so they are taken from the case at run time and not kept here. */
    void canStructureData(JsonNode rows) {
        can(
                mainnet,
                "0x4e1f41613c9084fdb9e34e11fae9412427480e56",
                Signature.parse("structureData(uint256)").encode(number(1702732089)),
                "(uint256[5][20])",
                Values.from(rows.valueStream()
                        .map(row -> Values.from(row.valueStream().map(cell -> number(Long.decode(cell.asText())))))));
    }

    /** Waits until the gateway has every block, and gives it. */
    Lintel levelGateway() {
        gateway.ready();
        all().forEach(gateway::level);
        return gateway;
    }

    /** A new contract that gives these bytes to one call. It is in ERC-5219 mode if that is the call, and in auto mode otherwise. */
    Site answering(Bytes question, Bytes answer) {
        Address contract = mainnet.deploy("Canned");
        if (question.startsWith(REQUEST.selector())) {
            declare(mainnet, contract.hex(), "5219");
        }
        mainnet.send(contract, "can(bytes,bytes)", question, answer);
        gateway.level(mainnet);
        return new Site(mainnet.id, contract);
    }

    private static void auto(Anvil chain, String... addresses) {
        Stream.of(addresses).forEach(address -> chain.place("Canned", address));
    }

    private static String declare(Anvil chain, String address, String mode) {
        can(
                chain,
                address,
                Signature.parse("resolveMode()").encode(),
                "(bytes32)",
                Bytes.wrap(Arrays.copyOf(mode.getBytes(UTF_8), 32)));
        return address;
    }

    private static void page(Anvil chain, String address, Bytes request, int status, Bytes body, Values... headers) {
        can(chain, address, request, "(uint16,bytes,(string,string)[])", number(status), body, Values.of((Object[])
                headers));
    }

    private static void can(Anvil chain, String address, Bytes question, String types, Object... answer) {
        chain.send(
                chain.place("Canned", address),
                "can(bytes,bytes)",
                question,
                AbiEncoder.encode(TupleType.parse(types), Values.of(answer)));
    }

    private static void register(
            Anvil chain, String registry, String name, Address account, String contentContract, Address webHandler) {
        chain.send(
                chain.place("Registry", registry),
                "register(bytes32,address,string,address)",
                DomainName.parse(name).node(),
                account,
                contentContract,
                webHandler);
    }

    private static BigInteger number(long value) {
        return BigInteger.valueOf(value);
    }

    private List<Anvil> all() {
        return List.of(mainnet, sepolia, nova, galileo);
    }

    @Override
    public void close() {
        gateway.close();
        client.close();
        all().forEach(Anvil::close);
    }
}
