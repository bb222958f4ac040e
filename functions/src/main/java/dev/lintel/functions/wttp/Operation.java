package dev.lintel.functions.wttp;

import static java.util.stream.Collectors.joining;

import dev.lintel.functions.http.JsonBody;
import java.util.List;
import java.util.stream.Stream;

/** What {@code prepare} can be asked for, and the fields that each takes beside those of all. */
enum Operation {
    PUT("wttp.put", "site", "path", "body", "contentType", "contentEncoding", "contentLanguage", "publisher"),
    PATCH("wttp.patch", "site", "path", "body", "chunkIndex", "publisher"),
    DELETE("wttp.delete", "site", "path"),
    DEFINE(
            "wttp.define",
            Stream.concat(Stream.of("site", "path"), HeaderForm.FIELDS.stream()).toArray(String[]::new)),
    DEFINE_DEFAULT(
            "wttp.defineDefault",
            Stream.concat(Stream.of("site"), HeaderForm.FIELDS.stream()).toArray(String[]::new)),
    CREATE_ROLE("wttp.createRole", "site", "role"),
    GRANT_ROLE("wttp.grantRole", "site", "role", "account"),
    REVOKE_ROLE("wttp.revokeRole", "site", "role", "account"),
    REGISTER("esp.register", "body", "publisher"),
    COLLECT("esp.collect", "amount", "withdrawTo"),
    CHANGE_PUBLISHER("esp.changePublisher", "dataPoint", "publisher"),
    ACTIVATE("site.activate", "site", "release"),
    CALL("site.call", "site", "data");

    private final String word;

    @SuppressWarnings("ImmutableEnumChecker") // Stream.toList gives an unmodifiable list.
    private final List<String> fields;

    Operation(String word, String... own) {
        this.word = word;
        this.fields = Stream.concat(
                        Stream.of("operation", "from", "nonce", "sponsored", "replaceDelegation"), Stream.of(own))
                .toList();
    }

    /** Also refuses a field that the operation does not take. */
    static Operation of(JsonBody body) {
        Operation operation = body.scalar(
                "operation",
                text -> Stream.of(values()).filter(it -> it.word.equals(text)).findFirst(),
                "one of " + Stream.of(values()).map(it -> it.word).collect(joining(", ")));
        body.only(operation.fields);
        return operation;
    }
}
