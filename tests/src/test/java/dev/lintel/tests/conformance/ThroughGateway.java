package dev.lintel.tests.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Reply;
import java.util.Map;

/**
 * Puts a public case to a running gateway. One about a URL goes to {@code /v1/inspect}, which shows less of the call than the
 * library does. One about an answer is fetched, from a contract that is made to give that answer if the case names none.
 */
final class ThroughGateway {
    private static final Map<String, String> INSPECTED = Map.of(
            "contractAddress",
            "/contract",
            "chainId",
            "/chainId",
            "calldata",
            "/calldata",
            "hostDomainNameResolver",
            "/name/service",
            "hostDomainNameResolverChainId",
            "/name/chainId");

    private final FixtureChains chains;
    private final Lintel gateway;

    ThroughGateway(FixtureChains chains) {
        this.chains = chains;
        this.gateway = chains.levelGateway();
    }

    /** Two cannot be put: the gateway serves {@code web4://}, which the suite takes for unknown, and no URL asks for no types. */
    static boolean takes(PublicCase test) {
        JsonNode data = test.data();
        return !data.path("url").asText().startsWith("web4:")
                && !(data.path("contractReturnProcessing").asText().equals("jsonEncodeValues")
                        && !data.has("url")
                        && data.path("jsonEncodedValueTypes").isEmpty());
    }

    void check(PublicCase test) {
        JsonNode data = test.data();
        Reply reply = switch (test.type()) {
            case "urlParsing" ->
                gateway.api("/v1/inspect?url=" + Percent.encode(data.get("url").asText()));
            case "contractReturnProcessing" -> fetch(urlThatReturns(data));
            default -> fetch(data.get("url").asText());
        };
        if (data.has("error")) {
            assertThat(reply.status())
                    .as("%s", reply)
                    .isEqualTo(data.at("/error/httpCode").asInt());
            assertThat(reply.json().get("type").asText()).doesNotEndWith(Problem.NO_CONTRACT.code());
        } else if (test.type().equals("urlParsing")) {
            checkInspection(data, reply);
        } else {
            checkResponse(data, reply);
        }
    }

    private static void checkInspection(JsonNode data, Reply reply) {
        assertThat(reply.status()).as("%s", reply).isEqualTo(200);
        JsonNode found = reply.json();
        INSPECTED.forEach((field, member) -> {
            if (data.has(field)) {
                assertThat(found.at(member).asText())
                        .as(field)
                        .isEqualToIgnoringCase(data.get(field).asText());
            }
        });
        if (data.has("resolveMode")) {
            assertThat(found.get("mode").asText().replace("5219", "resourceRequest"))
                    .isEqualTo(data.get("resolveMode").asText());
        }
        if (data.has("methodName")) {
            assertThat(found.get("function").asText())
                    .startsWith(data.get("methodName").asText() + "(");
        }
    }

    private static void checkResponse(JsonNode data, Reply reply) {
        assertThat(reply.status())
                .as("%s", reply)
                .isEqualTo(data.path("httpCode").asInt(200));
        if (data.has("output")) {
            assertThat(reply.body().hex()).isEqualTo(data.get("output").asText());
        }
        if (data.has("outputAsString")) {
            assertThat(reply.text()).isEqualTo(data.get("outputAsString").asText());
        }
        // On the wire, text whose type Lintel chose also has its charset.
        data.path("httpHeaders")
                .properties()
                .forEach(header -> assertThat(reply.header(header.getKey()))
                        .as(header.getKey())
                        .isIn(
                                header.getValue().asText(),
                                header.getKey().equals("Content-Type")
                                        ? header.getValue().asText() + "; charset=utf-8"
                                        : header.getValue().asText()));
    }

    private String urlThatReturns(JsonNode data) {
        Bytes answer = Bytes.fromHex(data.get("contractReturn").asText());
        String type = data.path("decodedABIEncodedBytesMimeType").asText();
        String processing = data.get("contractReturnProcessing").asText();
        if (processing.equals("decodeErc5219Request")) {
            return "web3://" + chains.answering(FixtureChains.REQUEST.encode(Values.of("page"), Values.of()), answer)
                    + "/page";
        }
        String query = switch (processing) {
            case "jsonEncodeRawBytes" -> "?returns=()";
            case "jsonEncodeValues" -> "?returns=" + PublicCase.typeList(data.get("jsonEncodedValueTypes"));
            default -> type.isEmpty() ? "" : "?mime.content=" + Percent.encode(type);
        };
        return "web3://" + chains.answering(Signature.parse("page()").encode(), answer) + "/page" + query;
    }

    private Reply fetch(String url) {
        return gateway.get("localhost", url.substring(url.indexOf("//") + 1), "Cache-Control: no-transform");
    }
}
