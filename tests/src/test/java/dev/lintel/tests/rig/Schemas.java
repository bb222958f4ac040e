package dev.lintel.tests.rig;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaValidatorsConfig;
import com.networknt.schema.SpecVersion;
import java.nio.file.Path;
import java.util.List;

/** Checks events against the JSON Schemas in {@code schemas/json}. */
public final class Schemas {
    private static final JsonSchemaFactory FACTORY = JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012);

    private Schemas() {}

    /** What is wrong with an event, by the schema of its own type. */
    public static List<String> faultsOf(JsonNode event) {
        Path schema = Rig.ROOT.resolve("schemas/json/" + event.get("type").asText() + ".schema.json");
        return FACTORY
                .getSchema(
                        SchemaLocation.of(schema.toUri().toString()),
                        SchemaValidatorsConfig.builder()
                                .formatAssertionsEnabled(true)
                                .build())
                .validate(event)
                .stream()
                .map(Object::toString)
                .toList();
    }
}
