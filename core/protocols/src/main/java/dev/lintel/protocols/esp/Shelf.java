package dev.lintel.protocols.esp;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.function.Function;

/** Where verified data points are kept, so that each is read from the chain once. */
public interface Shelf {
    Shelf NONE = (storage, addresses, fetch) -> fetch.apply(addresses);

    /** The points in the order asked for. {@code fetch} is given those that are not kept, and answers in their order. */
    Uni<List<Bytes>> get(Site storage, List<Bytes> addresses, Function<List<Bytes>, Uni<List<Bytes>>> fetch);
}
