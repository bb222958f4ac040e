package dev.lintel.functions.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SingleFlightTest {
    private Instant now = Instant.EPOCH;
    private final List<CompletableFuture<String>> questions = new ArrayList<>();
    private final SingleFlight<String> recent = new SingleFlight<>(() -> now, Duration.ofMillis(250), () -> {
        questions.add(new CompletableFuture<>());
        return Uni.createFrom().completionStage(questions.get(questions.size() - 1));
    });

    @Test
    void isRenewedOnTheSidePastHalfItsAge() {
        recent.offer(now, "old");
        now = now.plusMillis(200);

        assertThat(recent.atHand().value()).isEqualTo("old");
        assertThat(recent.atHand().value()).isEqualTo("old");
        assertThat(questions).hasSize(1);
        questions.get(0).complete("new");
        assertThat(recent.atHand().value()).isEqualTo("new");
    }

    @Test
    void anAnswerThatArrivesAfterAFreezeIsAlreadyOld() {
        recent.get();
        now = now.plusSeconds(60);
        questions.get(0).complete("from before the freeze");

        assertThat(recent.atHand()).isNull();
    }

    @Test
    void nothingIsBelievedAfterTheClockGoesBack() {
        recent.offer(now, "old");
        now = now.minusSeconds(60);

        assertThat(recent.atHand()).isNull();
        recent.offer(now, "new");
        assertThat(recent.atHand().value()).isEqualTo("new");
    }
}
