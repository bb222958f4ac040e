package dev.lintel.protocols.ranges;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import io.smallrye.mutiny.Multi;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BodyIndexTest {
    @ParameterizedTest
    @CsvSource({"0, 1", "1, 1", "524288, 100000", "1048577, 1048577", "1500000, 7001"})
    void aBodyHasTheSameSegmentsInWhateverPiecesItComes(int size, int piece) {
        byte[] noise = new byte[size];
        new Random(size).nextBytes(noise);
        Bytes body = Bytes.wrap(noise);

        List<Bytes> segments = BodyIndex.segmentsOf(Multi.createFrom().iterable(cut(body, piece)))
                .collect()
                .asList()
                .await()
                .indefinitely();
        BodyIndex index =
                new BodyIndex(size, segments.stream().map(Bytes::sha256).toList());

        assertThat(segments).isEqualTo(cut(body, BodyIndex.SEGMENT));
        assertThat(BodyIndex.of(index.bytes())).isEqualTo(index);
    }

    private static List<Bytes> cut(Bytes body, int size) {
        return IntStream.iterate(0, at -> at < body.size(), at -> at + size)
                .mapToObj(at -> body.slice(at, Math.min(body.size(), at + size)))
                .toList();
    }
}
