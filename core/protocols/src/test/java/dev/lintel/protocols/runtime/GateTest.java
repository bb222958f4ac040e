package dev.lintel.protocols.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GateTest {
    @Test
    void aRequestThatWaitsTooLongIsRefusedAndGivesUpItsPlace() {
        Gate gate = new Gate(1, 1, Duration.ofMillis(20), IllegalStateException::new);
        Cancellable running =
                gate.run(() -> Uni.createFrom().nothing()).subscribe().with(never -> {});
        for (int i = 0; i < 2; i++) {
            assertThatThrownBy(() ->
                            gate.run(() -> Uni.createFrom().item(1)).await().indefinitely())
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("no room");
        }
        running.cancel();
        assertThat(gate.run(() -> Uni.createFrom().item(1)).await().indefinitely())
                .isEqualTo(1);
    }

    @Test
    void aNewcomerRunsBesideAPartyThatHangsAndAheadOfItsQueue() {
        Gate gate = new Gate(8, 4, Duration.ofMinutes(1), IllegalStateException::new);
        List<String> started = new CopyOnWriteArrayList<>();
        List<String> refused = new CopyOnWriteArrayList<>();
        Function<String, Cancellable> hang = party -> gate.run(() -> {
                    started.add(party);
                    return Uni.createFrom().nothing();
                })
                .subscribe()
                .with(Parties.of(party).context(), never -> {}, full -> refused.add(party));

        List<Cancellable> hogs =
                Stream.generate(() -> hang.apply("hog")).limit(12).toList();
        assertThat(List.of(started.size(), refused.size())).containsExactly(7, 1);
        List<Cancellable> newcomers = Stream.of("first", "second").map(hang).toList();
        await().until(() -> refused.equals(List.of("hog", "hog")));
        hogs.get(0).cancel();

        await().until(() -> started.size() == 9);
        assertThat(started).endsWith("first", "second");
        Stream.concat(hogs.stream(), newcomers.stream()).forEach(Cancellable::cancel);
    }

    @Test
    void withOnePlacePartiesTakeTurnsHoweverManyEachHasWaiting() {
        Gate gate = new Gate(1, 8, Duration.ofMinutes(1), IllegalStateException::new);
        List<String> started = new CopyOnWriteArrayList<>();
        CompletableFuture<Void> allQueued = new CompletableFuture<>();
        Stream.of("a", "a", "a", "b", "b", "b", "b", "c")
                .forEach(party -> gate.run(() -> {
                            started.add(party);
                            return Uni.createFrom().completionStage(allQueued);
                        })
                        .subscribe()
                        .with(Parties.of(party).context(), done -> {}));

        allQueued.complete(null);

        await().until(() -> started.size() == 8);
        assertThat(started).containsExactly("a", "b", "c", "a", "b", "a", "b", "b");
    }
}
