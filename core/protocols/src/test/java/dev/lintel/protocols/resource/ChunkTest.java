package dev.lintel.protocols.resource;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.reuse.Reuse;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ChunkTest {
    private final AtomicInteger reads = new AtomicInteger();

    @Test
    void aChunkIsReadOnlyWhenTheReaderGetsToIt() throws IOException {
        try (InputStream body = new BodyStream(chain(100).andRest().map(Chunk::bytes))) {
            assertThat(body.readNBytes(3)).hasSize(3);
            assertThat(reads).hasValue(2);
        }
    }

    @Test
    void aLongChainDoesNotOverflowTheStack() {
        assertThat(chain(20_000)
                        .andRest()
                        .collect()
                        .with(Collectors.counting())
                        .await()
                        .indefinitely())
                .isEqualTo(20_000);
    }

    private Chunk chain(int length) {
        Uni<Chunk> next = Uni.createFrom().item(() -> chain(length - 1)).invoke(reads::incrementAndGet);
        return new Chunk(Bytes.utf8("x"), Reuse.NEVER, Optional.of(next).filter(it -> length > 1));
    }
}
