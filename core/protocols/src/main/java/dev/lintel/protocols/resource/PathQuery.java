package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Bytes;
import java.util.List;
import java.util.stream.Stream;

/** A path and query, exactly as they were written. */
public record PathQuery(String raw) {
    public record Parameter(String name, String value) {}

    public String path() {
        int mark = raw.indexOf('?');
        return mark < 0 ? raw : raw.substring(0, mark);
    }

    /** The segments of the path, still encoded. Slashes at the end add none. */
    public List<String> segments() {
        String path = path();
        List<String> segments = List.of((path.startsWith("/") ? path.substring(1) : path).split("/", -1));
        int count = segments.size();
        while (count > 0 && segments.get(count - 1).isEmpty()) {
            count--;
        }
        return segments.subList(0, count);
    }

    /** The parameters in order, still encoded. */
    public List<Parameter> rawParameters() {
        int mark = raw.indexOf('?');
        return mark < 0
                ? List.of()
                : Stream.of(raw.substring(mark + 1).split("&", -1))
                        .filter(pair -> !pair.isEmpty())
                        .map(pair -> pair.split("=", 2))
                        .map(pair -> new Parameter(pair[0], pair.length == 2 ? pair[1] : ""))
                        .toList();
    }

    /** The parameters in order, decoded as a browser's {@code URLSearchParams} would. */
    public List<Parameter> parameters() {
        return rawParameters().stream()
                .map(each -> new Parameter(formDecode(each.name), formDecode(each.value)))
                .toList();
    }

    private static String formDecode(String text) {
        return Percent.decodeLeniently(Bytes.utf8(text.replace('+', ' '))).text();
    }
}
