package dev.lintel.tests.fuzz;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.HttpDates;
import dev.lintel.protocols.resource.Range;
import io.smallrye.mutiny.Multi;
import java.util.List;
import java.util.stream.Stream;

/** The lines are {@code Range}, {@code If-Range}, and then the pieces of a body. The part that is sent must be the right one. */
public final class RangeFuzzer {
    private RangeFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        List<Bytes> fields = Fuzzing.fields(Fuzzing.stretch(input, 1 << 16), 6);
        String header = fields.get(0).text();
        HttpDates.parse(fields.get(1).text());
        Stream.of(0L, 1L, Long.MAX_VALUE)
                .forEach(size -> Range.parse("chunks", header, size)
                        .filter(Range::isSatisfiable)
                        .ifPresent(range ->
                                require(range.first() >= 0 && range.last() < size && range.length() > 0, range)));

        List<Bytes> pieces = fields.subList(2, fields.size());
        Bytes body = Bytes.concat(pieces);
        Range.parse("bytes", header, body.size()).filter(Range::isSatisfiable).ifPresent(range -> {
            List<Bytes> sent = range.of(Multi.createFrom().iterable(pieces))
                    .collect()
                    .asList()
                    .await()
                    .indefinitely();
            require(Bytes.concat(sent).equals(body.slice((int) range.first(), (int) range.last() + 1)), range);
        });
    }

    private static void require(boolean holds, Range range) {
        if (!holds) {
            throw new AssertionError(range + " is not that part of the whole");
        }
    }
}
