package dev.lintel.functions.site;

import io.smallrye.mutiny.Uni;

/** Serves the sites of one protocol. */
public interface SiteReader {
    /** The scheme of its URLs. */
    String scheme();

    /** Answers a request, whatever its method. */
    Uni<?> serve(SiteRequest request);
}
