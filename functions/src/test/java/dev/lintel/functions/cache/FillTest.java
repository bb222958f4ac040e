package dev.lintel.functions.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Parties;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class FillTest {
    private static final BodyLimits RULES = new BodyLimits(100, 1000);

    private final FairShare room = new FairShare(15);

    @Test
    void fillsThatTogetherRunOutOfRoomStreamAndGiveItBack() {
        CompletableFuture<Chunk> rest = new CompletableFuture<>();
        Fill slow = fill(new Chunk(
                Bytes.utf8("0123456789"),
                Reuse.NEVER,
                Optional.of(Uni.createFrom().completionStage(rest))));

        assertThat(answer(fill(Chunk.last(Bytes.utf8("0123456789"), Reuse.NEVER))))
                .isInstanceOf(Answer.Streamed.class);

        rest.complete(Chunk.last(Bytes.utf8("!"), Reuse.NEVER));
        assertThat(((Answer.Whole) answer(slow)).page().body().text()).isEqualTo("0123456789!");
        assertThat(room.free()).isEqualTo(15);
    }

    private Fill fill(Chunk first) {
        Fill fill = new Fill(
                Uni.createFrom().item(new Resource(null, 1, 200, Headers.NONE, first)),
                RULES,
                room.claim(Parties.NONE),
                gathered -> Uni.createFrom().voidItem(),
                () -> {});
        fill.start(Parties.NONE);
        return fill;
    }

    private static Answer answer(Fill fill) {
        return fill.answer(CacheStatus.MISS, any -> true).await().indefinitely();
    }
}
