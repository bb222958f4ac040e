package dev.lintel.protocols.wttp;

import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.reuse.CachePath;
import java.util.List;

/** How a site's paths relate to each other, and to the paths that invalidations name. */
public final class WttpPaths {
    private static final String INDEX = "index.html";

    private WttpPaths() {}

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
