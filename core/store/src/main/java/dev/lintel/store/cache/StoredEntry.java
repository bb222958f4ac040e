package dev.lintel.store.cache;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.Header;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.schemas.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * An entry's JSON in Redis, without the body. {@code validity.lua} reads it too. It goes through a tree, since binding a
 * record by reflection would add a tenth of a second to a new process's first page.
 */
final class StoredEntry {
    private StoredEntry() {}

    static String write(Entry entry) {
        Page page = entry.page();
        Reuse reuse = entry.reuse();
        ObjectNode json = Json.object()
                .put("epoch", entry.version().epoch())
                .put("tick", entry.version().tick())
                .put("readAt", entry.readAt().toEpochMilli())
                .put("kind", reuse.kind().name())
                .put("lifetime", reuse.lifetime().toMillis())
                .put("staleIfError", reuse.staleIfError().toMillis())
                .put("blockNumber", page.blockNumber())
                .put("status", page.status())
                .put("decodedSize", page.decodedSize())
                .put("digest", page.digest());
        json.putObject("block")
                .put("number", entry.block().number())
                .put("hash", entry.block().hash().hex());
        ArrayNode dependencies = json.putArray("dependencies");
        reuse.dependencies()
                .forEach(on -> dependencies
                        .addObject()
                        .put("contract", on.contract().hex())
                        .put("path", on.path().text()));
        ArrayNode headers = json.putArray("headers");
        page.headers()
                .fields()
                .forEach(
                        header -> headers.addObject().put("name", header.name()).put("value", header.value()));
        entry.tie().ifPresent(tie -> json.put("tie", Json.write(tie)));
        return json.toString();
    }

    /** {@code body} is given the digest. Throws {@link IllegalArgumentException} if the text is not an entry. */
    static Entry read(String text, Function<String, Bytes> body) {
        JsonNode json = Json.read(text, JsonNode.class);
        List<Header> headers = new ArrayList<>();
        for (JsonNode header : json.required("headers")) {
            headers.add(new Header(text(header, "name"), text(header, "value")));
        }
        Set<Dependency> dependencies = new HashSet<>();
        for (JsonNode on : json.required("dependencies")) {
            dependencies.add(new Dependency(new Address(text(on, "contract")), new CachePath(text(on, "path"))));
        }
        String digest = text(json, "digest");
        JsonNode block = json.required("block");
        return new Entry(
                new Page(
                        number(json, "blockNumber"),
                        json.required("status").intValue(),
                        new Headers(headers),
                        body.apply(digest),
                        number(json, "decodedSize"),
                        digest),
                new Reuse(
                        Reuse.Kind.valueOf(text(json, "kind")),
                        Duration.ofMillis(number(json, "lifetime")),
                        Duration.ofMillis(number(json, "staleIfError")),
                        dependencies),
                new Version(text(json, "epoch"), number(json, "tick")),
                new BlockRef(number(block, "number"), Bytes.fromHex(text(block, "hash"))),
                Instant.ofEpochMilli(number(json, "readAt")),
                Optional.ofNullable(json.get("tie")).map(tie -> Json.read(tie.asText(), StateTie.class)));
    }

    private static String text(JsonNode json, String member) {
        return json.required(member).asText();
    }

    private static long number(JsonNode json, String member) {
        return json.required(member).longValue();
    }
}
