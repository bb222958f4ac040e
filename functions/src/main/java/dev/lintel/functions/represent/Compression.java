package dev.lintel.functions.represent;

import dev.lintel.functions.cache.BodyLimits;
import dev.lintel.functions.cache.DerivedPages;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.reuse.CacheControl;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.cache.Page;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Executor;

/** Compresses text that a site stored plain. The result is kept beside the page under the page's digest, so that is done once. */
@Singleton
public class Compression {
    private static final Executor COMPRESSORS = Threads.pool(2, "lintel-compress");

    /** In bytes. Less would not make up for the header that says so. */
    private static final int SMALLEST = 256;

    private final DerivedPages derived;
    private final long maxBody;
    private final Counter done;

    /** For the bytes of the bodies that wait for a compressor. */
    private final FairShare room;

    Compression(DerivedPages derived, BodyLimits limits, MeterRegistry registry) {
        this.derived = derived;
        this.maxBody = limits.maxBody();
        this.room = new FairShare(2 * maxBody);
        this.done = registry.counter("lintel.compressions");
    }

    /** A digest in the headers would not hold for other bytes, so such a page is left as it is. */
    public static boolean appliesTo(Headers sent) {
        return MediaTypes.isCompressible(sent.joined("Content-Type"))
                && ContentCoding.of(sent).isEmpty()
                && !CacheControl.of(sent).has("no-transform")
                && sent.without(Original::isDigest).equals(sent);
    }

    /** Tells caches that a plain page has other forms, if it has. */
    public static void noteForms(MultiMap out, Headers sent, OptionalLong size) {
        if (size.orElse(SMALLEST) >= SMALLEST && appliesTo(sent)) {
            OutwardHeaders.vary(out, "Accept-Encoding");
        }
    }

    /** Empty if it is not worth it. Fails with {@code Problem.OVERLOADED} if too much is waiting. */
    public Uni<Optional<Page>> of(Original original, ContentCoding coding) {
        if (original.size() < SMALLEST || original.size() > maxBody) {
            return Uni.createFrom().item(Optional.empty());
        }
        return original.derive(
                        derived,
                        coding.name() + ":" + original.page().digest(),
                        () -> room.holding(
                                original.size(),
                                () -> Problem.OVERLOADED.because("Too many pages are waiting to be compressed."),
                                () -> compress(original, coding)))
                .map(found -> found.map(made -> original.inForm(made, Set.of("content-type"))));
    }

    private Uni<Optional<Page>> compress(Original original, ContentCoding coding) {
        return original.body().all().collect().asList().emitOn(COMPRESSORS).map(pieces -> {
            done.increment();
            Headers form = original.page()
                    .headers()
                    .without(name -> !name.equals("content-type"))
                    .with("Content-Encoding", coding.name());
            return Optional.of(coding.encode(Bytes.concat(pieces)))
                    .filter(packed -> packed.size() < original.size())
                    .map(packed -> Page.of(0, 200, form, packed, original.size()));
        });
    }
}
