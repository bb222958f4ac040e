package dev.lintel.functions.site;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HeldBodiesTest {
    private final HeldBodies bodies = new HeldBodies(20 << 20);
    private final Object film = new Object();

    @Test
    void aBodyCountsOnceAndUntilItsLastReaderHasGone() {
        List<Cancellable> stalled = Stream.generate(() -> bodies.holding(
                                "staller",
                                film,
                                HeldBodies.Kind.LARGE,
                                () -> 16 << 20,
                                Uni.createFrom().nothing())
                        .subscribe()
                        .with(sent -> {}))
                .limit(3)
                .toList();
        assertThat(send(4)).isEqualTo("sent");

        stalled.get(0).cancel();
        stalled.get(1).cancel();
        assertThatThrownBy(() -> send(5)).hasMessageContaining("Too many large files");

        stalled.get(2).cancel();
        assertThat(send(21)).isEqualTo("sent");
    }

    @Test
    void largeBodiesDoNotKeepSmallOnesOut() {
        bodies.holding(
                        "staller",
                        film,
                        HeldBodies.Kind.LARGE,
                        () -> 20 << 20,
                        Uni.createFrom().nothing())
                .subscribe()
                .with(sent -> {});
        assertThat(send(2)).isEqualTo("sent");
    }

    @Test
    void aBodyThatIsStillBeingReadCountsAsItGrows() {
        AtomicLong read = new AtomicLong(1 << 20);
        bodies.holding(
                        "staller",
                        film,
                        HeldBodies.Kind.LARGE,
                        read::get,
                        Uni.createFrom().nothing())
                .subscribe()
                .with(sent -> {});
        assertThat(send(5)).isEqualTo("sent");
        assertThat(bodies.hasRoomToStreamASmallPage("reader")).isTrue();

        read.set(16 << 20);
        assertThatThrownBy(() -> send(5)).hasMessageContaining("Too many large files");
    }

    @Test
    void theStartsOfLargeBodiesDoNotKeepSmallOnesOut() {
        for (int i = 0; i < 20; i++) {
            bodies.holding(
                            "staller " + i,
                            new Object(),
                            HeldBodies.Kind.LARGE,
                            () -> 1 << 20,
                            Uni.createFrom().nothing())
                    .subscribe()
                    .with(sent -> {});
        }

        assertThat(send(2)).isEqualTo("sent");
        assertThat(bodies.hasRoomToStreamASmallPage("reader")).isFalse();
        assertThatThrownBy(() -> send(3)).hasMessageContaining("Too many large files");
    }

    @Test
    void oneClientThatStallsLeavesRoomForOthers() {
        List<Throwable> refusals = new ArrayList<>();
        for (int i = 0; i < 6; i++) {
            bodies.holding(
                            "staller",
                            new Object(),
                            HeldBodies.Kind.LARGE,
                            () -> 4 << 20,
                            Uni.createFrom().nothing())
                    .subscribe()
                    .with(sent -> {}, refusals::add);
        }
        assertThat(refusals).hasSize(3);
        assertThat(send(8)).isEqualTo("sent");
    }

    private String send(long mebibytes) {
        return bodies.holding(
                        "reader",
                        new Object(),
                        HeldBodies.Kind.of(mebibytes << 20),
                        () -> mebibytes << 20,
                        Uni.createFrom().item("sent"))
                .await()
                .indefinitely();
    }
}
