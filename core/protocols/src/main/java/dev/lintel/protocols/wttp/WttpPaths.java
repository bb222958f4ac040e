package dev.lintel.protocols.wttp;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.reuse.CachePath;
import java.util.List;
import java.util.stream.Stream;

/** How a site's paths relate to each other, and to the paths that invalidations name. */
public final class WttpPaths {
    private static final String INDEX = "index.html";

    /** Finishes the sentence "a path must be". */
    public static final String WRITABLE =
            "a path that begins with /, of at most 1,024 bytes, with no control character and no . or .. segment";

    private WttpPaths() {}

    /** Whether a browser could ask for a file that is written there. */
    public static boolean isWritable(String path) {
        return path.matches("/[^\\p{Cc}\\p{Cs}]*")
                && Bytes.utf8(path).size() <= 1024
                && Stream.of(path.split("/")).noneMatch(segment -> segment.matches("\\.\\.?"));
    }

    /** The paths that a change to a resource shows under, written as in ERC-7774: itself, and the directory of an index. */
    public static List<String> changedWith(String path) {
        String directory = path.endsWith("/" + INDEX) ? path.substring(0, path.length() - INDEX.length() - 1) : null;
        return directory == null
                ? List.of(escape(path))
                : List.of(escape(path), directory.isEmpty() ? "/" : escape(directory));
    }

    static String indexOf(String directory) {
        return directory + (directory.endsWith("/") ? "" : "/") + INDEX;
    }

    static CachePath cachePath(String path) {
        return CachePath.of(new PathQuery(escape(path)));
    }

    /** In a file's name these two are ordinary characters. */
    private static String escape(String path) {
        return path.replace("*", "%2A").replace("?", "%3F");
    }
}
