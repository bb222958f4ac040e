package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Bytes;
import io.smallrye.mutiny.Multi;
import java.util.Optional;
import java.util.OptionalLong;

/** A body, and how to get part of it. Nothing is read until one of the streams is subscribed to. */
public interface Content {
    /** Empty if it is not known before the body has been read. */
    OptionalLong size();

    Multi<Bytes> all();

    /** The whole body, if it is in memory as one piece. */
    default Optional<Bytes> atHand() {
        return Optional.empty();
    }

    default Multi<Bytes> range(Range bytes) {
        return bytes.of(all());
    }

    static Content of(Bytes whole) {
        return new Content() {
            @Override
            public OptionalLong size() {
                return OptionalLong.of(whole.size());
            }

            @Override
            public Multi<Bytes> all() {
                return Multi.createFrom().item(whole);
            }

            @Override
            public Optional<Bytes> atHand() {
                return Optional.of(whole);
            }
        };
    }

    static Content of(Multi<Bytes> all, OptionalLong size) {
        return new Content() {
            @Override
            public OptionalLong size() {
                return size;
            }

            @Override
            public Multi<Bytes> all() {
                return all;
            }
        };
    }
}
