package dev.lintel.functions.site;

import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.site.SiteReader;
import io.smallrye.mutiny.Uni;

/** Serves a protocol that adds nothing to HTTP. */
record PageHandler<U, S extends Source>(SiteReader<U, S> reader, WholePages pages) implements SiteHandler<U, S> {
    @Override
    public Uni<Outgoing> respond(SiteRequest request, S source, Answer answer) {
        return pages.of(request, source.id(), answer).map(page -> page.answer(request.http()));
    }
}
