package dev.lintel.tests.rig;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaValidatorsConfig;
import com.networknt.schema.SpecVersion;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Checks events against the JSON Schemas in {@code schemas/json}. */
public final class Schemas {
    private static final JsonSchemaFactory FACTORY = JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012);

    private static final Path FOLDER = Rig.ROOT.resolve("schemas");
    private static final Map<String, JsonSchema> LOADED = new ConcurrentHashMap<>();

    private Schemas() {}

    /** What is wrong with an event, by the schema of its own type. */
    public static List<String> faultsOf(JsonNode event) {
        return faultsOf(event, "json/" + event.get("type").asText() + ".schema.json");
    }

    /** {@code reference} is relative to {@code schemas}, and may end in a JSON pointer. */
    static List<String> faultsOf(JsonNode value, String reference) {
        return LOADED
                .computeIfAbsent(
                        reference,
                        key -> FACTORY.getSchema(
                                SchemaLocation.of(FOLDER.toUri() + key),
                                SchemaValidatorsConfig.builder()
                                        .formatAssertionsEnabled(true)
                                        .build()))
                .validate(value)
                .stream()
                .map(Object::toString)
                .toList();
    }

    public static JsonNode yaml(String name) {
        return Rig.unchecked(
                () -> new YAMLMapper().readTree(FOLDER.resolve(name).toFile()));
    }
}
