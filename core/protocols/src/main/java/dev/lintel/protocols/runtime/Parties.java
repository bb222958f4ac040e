package dev.lintel.protocols.runtime;

import io.smallrye.mutiny.Context;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Those on whose account some work is done: the client that asked, and the site that it asked for. They travel in Mutiny's
 * context, so that each queue and budget on the way can be fair between them. Work that has none is the gateway's own.
 */
public record Parties(List<Object> all) {
    public static final Parties NONE = new Parties(List.of());

    private static final String KEY = "parties";

    /** Each is told from the others by {@code equals}. */
    public static Parties of(Object party) {
        return new Parties(List.of(party));
    }

    public static Parties in(Context context) {
        return context.getOrElse(KEY, () -> NONE);
    }

    /** Gives some work the parties of whoever subscribes to it. */
    public static <T> Uni<T> with(Function<Parties, Uni<? extends T>> work) {
        return Uni.createFrom().context(context -> work.apply(in(context)));
    }

    public Parties and(Object party) {
        return new Parties(Stream.concat(all.stream(), Stream.of(party)).toList());
    }

    /** To subscribe with. */
    public Context context() {
        return Context.of(KEY, this);
    }
}
