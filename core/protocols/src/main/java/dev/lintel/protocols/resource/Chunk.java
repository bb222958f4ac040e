package dev.lintel.protocols.resource;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.reuse.Reuse;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A piece of a body, and the way to the next. Nothing is read until {@code next} is subscribed to, which is what gives
 * back-pressure, and each subscription reads anew, so several readers can go on from one chunk.
 *
 * @param reuse how the body up to here may be reused; the last chunk's holds for the whole
 */
public record Chunk(Bytes bytes, Reuse reuse, Optional<Uni<Chunk>> next) {
    public static Chunk last(Bytes bytes, Reuse reuse) {
        return new Chunk(bytes, reuse, Optional.empty());
    }

    /** The same body, on other terms. */
    public Chunk reusable(Reuse terms) {
        return new Chunk(bytes, terms, next.map(rest -> rest.map(chunk -> chunk.reusable(terms))));
    }

    /** This chunk and those after it, each read when it is asked for. */
    public Multi<Chunk> andRest() {
        return Multi.createFrom().deferred(() -> {
            AtomicReference<Uni<Chunk>> cursor =
                    new AtomicReference<>(Uni.createFrom().item(this));
            return Multi.createBy()
                    .repeating()
                    .uni(() -> requireNonNull(cursor.get()).invoke(chunk -> chunk.next.ifPresent(cursor::set)))
                    .whilst(chunk -> chunk.next.isPresent());
        });
    }
}
