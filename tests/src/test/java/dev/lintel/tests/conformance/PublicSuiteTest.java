package dev.lintel.tests.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.esaulpaugh.headlong.abi.TupleType;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.SiteResponse;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Header;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.web3url.CallPlan;
import dev.lintel.protocols.web3url.Decoding;
import dev.lintel.protocols.web3url.ResolveMode;
import dev.lintel.protocols.web3url.Web3Source;
import dev.lintel.tests.rig.Rig;
import io.smallrye.mutiny.Multi;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs the cases of web3-protocol/web3protocol-tests on the library, and then on the gateway. */
class PublicSuiteTest {

    private static final Map<ResolveMode, String> MODES = Map.of(
            ResolveMode.AUTO, "auto", ResolveMode.MANUAL, "manual", ResolveMode.RESOURCE_REQUEST, "resourceRequest");
    private static final Map<Class<?>, String> PROCESSING = Map.of(
            Decoding.Content.class,
            "decodeABIEncodedBytes",
            Decoding.RawJson.class,
            "jsonEncodeRawBytes",
            Decoding.Json.class,
            "jsonEncodeValues",
            Decoding.Response.class,
            "decodeErc5219Request");

    private static FixtureChains chains;

    @AfterAll
    static void stop() {
        Optional.ofNullable(chains).ifPresent(FixtureChains::close);
    }

    @TestFactory
    Stream<DynamicTest> everyApplicableCase() throws IOException {
        List<PublicCase> cases = PublicCase.all();
        System.out.println("Public web3:// suite, by type: "
                + cases.stream().collect(Collectors.groupingBy(PublicCase::type, TreeMap::new, Collectors.counting())));
        chains = new FixtureChains();
        cases.stream()
                .filter(it -> it.data().path("url").asText().contains("/structureData/"))
                .forEach(it -> chains.canStructureData(
                        Rig.json(it.data().get("outputAsString").asText()).get(0)));
        ThroughGateway gateway = new ThroughGateway(chains);
        List<PublicCase> taken = cases.stream().filter(ThroughGateway::takes).toList();
        assertThat(taken).hasSize(183);
        return Stream.concat(
                cases.stream().map(it -> DynamicTest.dynamicTest(it.name(), () -> check(it))),
                taken.stream()
                        .map(it ->
                                DynamicTest.dynamicTest("through the gateway, " + it.name(), () -> gateway.check(it))));
    }

    private static void check(PublicCase test) {
        if (test.data().has("error")) {
            Throwable failure = catchThrowable(() -> run(test));
            assertThat(failure).as(test.name()).isInstanceOf(LintelException.class);
            assertThat(((LintelException) failure).problem().status())
                    .as(test.name())
                    .isEqualTo(test.data().at("/error/httpCode").asInt());
            // A contract that the fixture chains lack would otherwise pass for whatever error the case is about.
            assertThat(failure)
                    .as(test.name())
                    .matches(LintelException.of(Problem.NO_CONTRACT).negate());
            return;
        }
        Map<String, Object> actual = run(test);
        test.data()
                .propertyStream()
                .filter(field -> !isInput(test, field.getKey(), field.getValue()))
                .forEach(field -> assertThat(actual.get(field.getKey()))
                        .as("%s: %s", test.name(), field.getKey())
                        .isEqualTo(expected(field.getKey(), field.getValue())));
    }

    /** Two cases about repeated attributes list no arguments, though their URLs have one. */
    private static boolean isInput(PublicCase test, String field, JsonNode value) {
        return Set.of("name", "url").contains(field)
                || (field.startsWith("methodArg")
                        && value.isEmpty()
                        && test.name().endsWith("Last taken"))
                || (test.type().equals("contractReturnProcessing")
                        && !field.startsWith("output")
                        && !field.startsWith("http"));
    }

    private static Object expected(String field, JsonNode value) {
        return switch (field) {
            case "contractAddress" -> new Address(value.asText()).hex();
            case "methodArgs", "jsonEncodedValueTypes" -> PublicCase.typeList(value);
            case "methodArgValues" ->
                value.valueStream()
                        .map(argument -> plain(argument.get("value")))
                        .toList();
            case "httpHeaders" ->
                value.propertyStream()
                        .map(header ->
                                new Header(header.getKey(), header.getValue().asText()))
                        .collect(Collectors.toSet());
            default -> value.asText();
        };
    }

    private static Map<String, Object> run(PublicCase test) {
        return switch (test.type()) {
            case "urlParsing" -> parse(test.data().get("url").asText());
            case "contractReturnProcessing" -> process(test.data());
            default ->
                Rig.unchecked(() -> {
                    try (SiteResponse response =
                            chains.client.get(test.data().get("url").asText())) {
                        return outcome(
                                response.status(),
                                response.headers(),
                                Bytes.wrap(response.body().readAllBytes()));
                    }
                });
        };
    }

    private static Map<String, Object> parse(String url) {
        Web3Source source = chains.client.locate(url);
        Web3Source.Resolution resolution = chains.client.resolve(url);
        CallPlan plan = resolution.plan();
        Map<String, Object> found = new HashMap<>(Map.of(
                "contractAddress", source.site().contract().hex(),
                "chainId", source.site().chain().toString(),
                "resolveMode", MODES.get(resolution.mode()),
                "contractCallMode", plan.function().isPresent() ? "method" : "calldata",
                "calldata", plan.call().data().hex(),
                "contractReturnProcessing", PROCESSING.get(plan.decoding().getClass()),
                "decodedABIEncodedBytesMimeType",
                        plan.decoding() instanceof Decoding.Content content
                                ? content.contentType().orElse("")
                                : "",
                "jsonEncodedValueTypes",
                        plan.decoding() instanceof Decoding.Json json
                                ? json.types().getCanonicalType()
                                : ""));
        source.name()
                .ifPresent(name -> found.putAll(Map.of(
                        "hostDomainNameResolver",
                        name.service(),
                        "hostDomainNameResolverChainId",
                        name.chain().toString())));
        plan.function()
                .ifPresent(function -> found.putAll(Map.of(
                        "methodName", function.name(),
                        "methodArgs", function.parameters().getCanonicalType(),
                        "methodArgValues",
                                plain(function.match(plan.call().data()).orElseThrow()))));
        return found;
    }

    private static Map<String, Object> process(JsonNode test) {
        Decoding decoding = switch (test.get("contractReturnProcessing").asText()) {
            case "decodeABIEncodedBytes" ->
                new Decoding.Content(Optional.ofNullable(
                        test.path("decodedABIEncodedBytesMimeType").textValue()));
            case "jsonEncodeRawBytes" -> new Decoding.RawJson();
            case "jsonEncodeValues" ->
                new Decoding.Json(TupleType.parse(PublicCase.typeList(test.get("jsonEncodedValueTypes"))));
            default -> new Decoding.Response();
        };
        Decoding.Decoded decoded =
                decoding.decode(Bytes.fromHex(test.get("contractReturn").asText()));
        Multi<Bytes> stored = Multi.createFrom().item(decoded.body());
        Multi<Bytes> body = ContentCoding.of(decoded.headers())
                .map(coding -> coding.decode(stored, 1 << 20))
                .orElse(stored);
        return outcome(
                decoded.status(),
                decoded.headers().without("Content-Encoding"),
                Bytes.concat(Rig.join(body.collect().asList())));
    }

    private static Map<String, Object> outcome(int status, Headers headers, Bytes body) {
        return Map.of(
                "httpCode",
                "" + status,
                "httpHeaders",
                Set.copyOf(headers.fields()),
                "output",
                body.hex(),
                "outputAsString",
                body.text());
    }

    /** A value from either side as nested lists of text, with hex in lower case. */
    private static Object plain(Object value) {
        if (value instanceof Values values) {
            return values.members().stream().map(PublicSuiteTest::plain).toList();
        }
        if (value instanceof ArrayNode array) {
            return array.valueStream().map(PublicSuiteTest::plain).toList();
        }
        String text = value instanceof JsonNode node ? node.asText() : value.toString();
        return text.startsWith("0x") ? text.toLowerCase(Locale.ROOT) : text;
    }
}
