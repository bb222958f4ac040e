package dev.lintel.functions.represent;

import dev.lintel.functions.cache.DerivedPages;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.resource.Content;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A page that another form may be made of. Its body may be apart from it, as a WTTP file's is.
 *
 * @param page has the headers, and a digest that changes whenever the body does
 */
public record Original(SiteId site, Page page, Content body, Reuse reuse) {
    /** The same resource, as a page that holds its own body. */
    public Original as(Page made) {
        return new Original(site, made, Content.of(made.body()), reuse);
    }

    public long size() {
        return body.size().orElseThrow();
    }

    /** Makes a form once for each key, unless the page may not be stored. */
    public Uni<Optional<Page>> derive(DerivedPages derived, String key, Supplier<Uni<Optional<Page>>> work) {
        return reuse.kind() == Reuse.Kind.NEVER ? work.get() : derived.get(new PageKey(site, key), work);
    }

    /** A made form with this page's block and status, and its headers but for those that the form has of its own. */
    public Page inForm(Page made, Set<String> replaced) {
        Headers rest = page.headers().without(name -> replaced.contains(name) || describesBytes(name));
        return new Page(
                page.blockNumber(),
                page.status(),
                new Headers(Stream.concat(rest.fields().stream(), made.headers().fields().stream())
                        .toList()),
                made.body(),
                made.decodedSize(),
                made.digest());
    }

    /** Whether a header, in lower case, is a hash of the bytes as they are stored. */
    public static boolean isDigest(String name) {
        return name.endsWith("digest") || name.equals("content-md5");
    }

    private static boolean describesBytes(String name) {
        return isDigest(name) || name.equals("etag") || name.equals("content-encoding");
    }
}
