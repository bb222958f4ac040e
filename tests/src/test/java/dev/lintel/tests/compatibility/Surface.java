package dev.lintel.tests.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Rig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Everything outside Java that a user's program can depend on, one line each, for a built checkout. Other tests hold the
 * descriptions and the table of settings to what there really is.
 */
final class Surface {
    /** A line with this word is a demand on the client. One may go, and none may come. */
    static final String DEMANDED = " demanded";

    private static final List<String> COMMANDS = List.of("demo", "serve", "get", "publish", "doctor");

    private final Path root;
    private final SortedSet<String> lines = new TreeSet<>();
    private final Map<Path, JsonNode> files = new HashMap<>();

    /** A part of a description, and the file that its references start from. */
    private record Part(Path file, JsonNode node) {
        Part at(JsonNode inside) {
            return new Part(file, inside);
        }
    }

    private Surface(Path root) {
        this.root = root;
    }

    static SortedSet<String> of(Path root, Lintel gateway) {
        Surface surface = new Surface(root);
        gateway.api("/v1").json().get("routes").forEach(route -> surface.lines.add("route " + route.asText()));
        surface.addOperations();
        surface.addEvents();
        surface.addOptions();
        surface.addMatches(
                "setting", "(?m)(?<=^\\| `)[a-z0-9.-]+(?=` \\|)", Rig.read(root.resolve("docs/settings.md")));
        Stream.of("core/settings", "functions", "pipeline")
                .flatMap(module -> filesIn(root.resolve(module).resolve("src/main/java")))
                .forEach(source ->
                        surface.addMatches("metric", "(?<=\")lintel\\.(?!config)[a-z.]+[a-z](?=\")", Rig.read(source)));
        return surface.lines;
    }

    private void addOptions() {
        for (String command : COMMANDS) {
            Child help = new Child("lintel", List.of(root.resolve("lintel").toString(), command, "--help"), Map.of());
            if (help.exitCode() == 0 && help.output().contains("lintel " + command)) {
                addMatches("option " + command, "(?m)(?<=^ {2}|^ {6}|^ {2}-\\w, )--?[a-zA-Z][a-z0-9-]*", help.output());
            }
        }
    }

    private void addOperations() {
        Part api = open(root.resolve("schemas/openapi.yaml"));
        api.node
                .get("paths")
                .forEachEntry((path, methods) -> methods.forEachEntry((method, operation) ->
                        addOperation("field " + method.toUpperCase(Locale.ROOT) + " " + path, api.at(operation))));
    }

    private void addOperation(String name, Part operation) {
        for (JsonNode given : operation.node.path("parameters")) {
            Part parameter = resolved(operation.at(given));
            String line = name + " ?" + parameter.node.get("name").asText();
            addFields(line, parameter.at(parameter.node.path("schema")), true);
            if (parameter.node.path("required").asBoolean()) {
                lines.add(line + DEMANDED);
            }
        }
        operation
                .node
                .at("/requestBody/content")
                .forEach(body -> addFields(name + " <", operation.at(body.path("schema")), true));
        operation.node.get("responses").forEachEntry((status, given) -> {
            Part response = resolved(operation.at(given));
            lines.add(name + " " + status);
            response.node
                    .path("content")
                    .forEachEntry((type, body) ->
                            addFields(name + " " + status + " " + type + " ", response.at(body.path("schema")), false));
        });
    }

    private void addEvents() {
        open(root.resolve("schemas/asyncapi.yaml")).node.get("channels").findValuesAsText("address").stream()
                .filter(address -> address.startsWith("lintel."))
                .forEach(topic -> lines.add("topic " + topic));
        filesIn(root.resolve("schemas/json"))
                .map(this::open)
                .filter(schema -> schema.node.has("properties"))
                .forEach(schema -> addFields("event " + schema.node.get("title").asText() + " ", schema, false));
    }

    private void addFields(String name, Part schema, boolean isSent) {
        JsonNode node = schema.node;
        if (node.has("$ref")) {
            addFields(name, resolved(schema), isSent);
        }
        oneOrMany(node.path("type")).forEach(type -> lines.add(name + " is " + type.asText()));
        Stream.concat(node.path("enum").valueStream(), oneOrMany(node.path("const")))
                .forEach(value -> lines.add(name + " = " + value));
        node.path("required")
                .forEach(member -> lines.add(name + "." + member.asText() + (isSent ? DEMANDED : " always")));
        node.path("properties").forEachEntry((member, its) -> {
            lines.add(name + "." + member);
            addFields(name + "." + member, schema.at(its), isSent);
        });
        oneOrMany(node.path("items")).forEach(items -> addFields(name + "[]", schema.at(items), isSent));
        Stream.of("allOf", "anyOf", "oneOf")
                .flatMap(word -> node.path(word).valueStream())
                .forEach(branch -> addFields(name, schema.at(branch), isSent));
    }

    private Part resolved(Part part) {
        if (!part.node.has("$ref")) {
            return part;
        }
        String[] reference = part.node.get("$ref").asText().split("#", 2);
        Part file = open(reference[0].isEmpty() ? part.file : part.file.resolveSibling(reference[0]));
        return file.at(file.node.requiredAt(reference.length == 1 ? "" : reference[1]));
    }

    private Part open(Path file) {
        return new Part(
                file,
                files.computeIfAbsent(file, same -> Rig.unchecked(() -> new YAMLMapper().readTree(file.toFile()))));
    }

    private void addMatches(String kind, String pattern, String text) {
        Pattern.compile(pattern).matcher(text).results().forEach(match -> lines.add(kind + " " + match.group()));
    }

    private static Stream<JsonNode> oneOrMany(JsonNode node) {
        return node.isArray() ? node.valueStream() : Stream.of(node).filter(it -> !it.isMissingNode());
    }

    static Stream<Path> filesIn(Path folder) {
        return Rig.unchecked(() -> {
                    try (Stream<Path> all = Files.walk(folder)) {
                        return all.filter(Files::isRegularFile).sorted().toList();
                    }
                })
                .stream();
    }
}
