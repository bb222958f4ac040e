package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Bytes;
import io.smallrye.mutiny.Multi;
import java.util.OptionalLong;

/** A body, and how to get part of it. Nothing is read until one of the streams is subscribed to. */
public interface Content {
    /** Empty if it is not known before the body has been read. */
    OptionalLong size();

    Multi<Bytes> all();

    default Multi<Bytes> range(Range bytes) {
        return bytes.of(all());
    }

    static Content of(Bytes whole) {
        return of(Multi.createFrom().item(whole), OptionalLong.of(whole.size()));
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
