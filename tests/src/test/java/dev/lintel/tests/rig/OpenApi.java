package dev.lintel.tests.rig;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Holds an exchange to {@code schemas/openapi.yaml}. */
public final class OpenApi {
    public static final JsonNode DOCUMENT = Schemas.yaml("openapi.yaml");

    private OpenApi() {}

    /** Nothing, for a path or method that is not the API's. */
    static List<String> faultsOf(String method, String target, String body, Reply reply) {
        String path = target.replaceFirst("\\?.*", "");
        return DOCUMENT.get("paths")
                .propertyStream()
                .filter(entry -> path.matches(entry.getKey().replaceAll("\\{\\w+}", "[^/]+")))
                .map(entry -> entry.getValue().path(method.toLowerCase(Locale.ROOT)))
                .filter(JsonNode::isObject)
                .flatMap(operation -> faultsOf(operation, body, reply).stream())
                .toList();
    }

    private static List<String> faultsOf(JsonNode operation, String body, Reply reply) {
        if (reply.status() >= 400) {
            return "application/problem+json".equals(reply.header("Content-Type"))
                    ? Schemas.faultsOf(reply.json(), "openapi.yaml#/components/schemas/Problem")
                    : List.of();
        }
        JsonNode response = operation.get("responses").path("" + reply.status());
        if (response.isMissingNode()) {
            return List.of("the status " + reply.status() + " is not described");
        }
        List<String> faults = new ArrayList<>();
        if (body != null && !body.isEmpty()) {
            faults.addAll(against(
                    operation.at("/requestBody/content/application~1json"), Rig.json(body.replace("\uFEFF", ""))));
        }
        if (!reply.body().isEmpty()) {
            String type = reply.header("Content-Type").replaceFirst(";.*", "");
            JsonNode content = response.path("content").path(type);
            if (content.isMissingNode()) {
                faults.add(type + " is not described");
            } else if (type.equals("application/json")) {
                faults.addAll(against(content, reply.json()));
            }
        }
        return faults;
    }

    private static List<String> against(JsonNode content, JsonNode value) {
        return Schemas.faultsOf(
                value, "openapi.yaml" + content.get("schema").get("$ref").asText());
    }
}
