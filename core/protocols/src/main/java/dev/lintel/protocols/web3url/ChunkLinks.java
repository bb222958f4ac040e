package dev.lintel.protocols.web3url;

import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Percent;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Pattern;

/** Makes the value of {@code web3-next-chunk} absolute. */
final class ChunkLinks {
    private static final Pattern ABSOLUTE = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*://");

    private ChunkLinks() {}

    /** As RFC 3986, 5.2 says, but for one thing: sites put file names in links unescaped, so a # in a relative link is part of the name. */
    static String resolve(String origin, PathQuery current, String link) {
        String escaped = Percent.encodeIllegal(Percent.escapeStrays(link));
        if (ABSOLUTE.matcher(escaped).lookingAt() || escaped.startsWith("//")) {
            return escaped.startsWith("//") ? "web3:" + escaped : escaped;
        }
        PathQuery relative = new PathQuery(escaped.replace("#", "%23"));
        String base = current.path();
        String path = relative.path().isEmpty()
                ? base
                : withoutDots(
                        relative.path().startsWith("/")
                                ? relative.path()
                                : base.substring(0, Math.max(0, base.lastIndexOf('/'))) + "/" + relative.path());
        return origin + path + relative.raw().substring(relative.path().length());
    }

    private static String withoutDots(String path) {
        Deque<String> kept = new ArrayDeque<>();
        for (String segment : path.substring(1).split("/", -1)) {
            if (segment.equals("..")) {
                kept.pollLast();
            } else if (!segment.equals(".")) {
                kept.addLast(segment);
            }
        }
        return "/" + String.join("/", kept);
    }
}
