package dev.lintel.functions.site;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LargeBodiesTest {
    private final LargeBodies bodies = new LargeBodies(10);
    private final Object film = new Object();

    @Test
    void aBodyCountsOnceAndUntilItsLastReaderHasGone() {
        List<Cancellable> stalled = Stream.generate(
                        () -> bodies.holding(film, 8, Uni.createFrom().nothing())
                                .subscribe()
                                .with(sent -> {}))
                .limit(3)
                .toList();
        assertThat(send(2)).isEqualTo("sent");

        stalled.get(0).cancel();
        stalled.get(1).cancel();
        assertThatThrownBy(() -> send(3)).hasMessageContaining("Too many large files");

        stalled.get(2).cancel();
        assertThat(send(11)).isEqualTo("sent");
    }

    private String send(long size) {
        return bodies.holding(new Object(), size, Uni.createFrom().item("sent"))
                .await()
                .indefinitely();
    }
}
