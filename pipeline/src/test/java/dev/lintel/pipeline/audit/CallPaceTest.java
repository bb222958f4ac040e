package dev.lintel.pipeline.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.runtime.Parties;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CallPaceTest {
    private long nanos = Long.MAX_VALUE - 1_000_000_000;
    private final CallPace pace = new CallPace(10, () -> nanos);

    @Test
    void aBurstOfFiveSecondsGoesAtOnceAndTheRestAtTheRateHoweverLongItWasIdle() {
        nanos += Duration.ofHours(1).toNanos();

        List<Long> waits =
                Stream.generate(() -> pace.take(1).toMillis()).limit(54).toList();

        assertThat(waits.subList(0, 51)).containsOnly(0L);
        assertThat(waits.subList(51, 54)).containsExactly(100L, 200L, 300L);
    }

    @Test
    void aBatchIsPaidForByWhatFollowsIt() {
        assertThat(pace.take(70)).isZero();
        assertThat(pace.take(1)).hasSeconds(2);
    }

    @Test
    void aSiteWithManyCallsWaitingDoesNotPutThemAllBeforeAnothers() {
        List<String> order = new CopyOnWriteArrayList<>();
        List<CompletableFuture<Boolean>> calls = new CopyOnWriteArrayList<>();
        AtomicReference<Runnable> duringATurn = new AtomicReference<>(() -> {});
        AtomicInteger turnsBefore = new AtomicInteger(-1);
        CallPace shared = new CallPace(10, () -> {
            // A call is made after its turn has ended, so the next turn could otherwise overtake it on another thread.
            for (int made = turnsBefore.getAndIncrement(); order.size() < made; ) {
                Thread.onSpinWait();
            }
            duringATurn.getAndSet(() -> {}).run();
            return 0;
        });
        Consumer<String> ask =
                site -> calls.add(shared.run(1, () -> Uni.createFrom().item(order.add(site)))
                        .subscribeAsCompletionStage(Parties.of(site).context()));
        duringATurn.set(() -> Stream.concat(Collections.nCopies(10, "busy").stream(), Stream.of("quiet"))
                .forEach(ask));

        ask.accept("busy");
        calls.forEach(CompletableFuture::join);

        assertThat(order.indexOf("quiet")).isLessThan(6);
    }
}
