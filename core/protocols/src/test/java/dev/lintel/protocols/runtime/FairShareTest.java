package dev.lintel.protocols.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FairShareTest {
    private final FairShare budget = new FairShare(900);

    @Test
    void eachPartyLeavesRoomForTheNext() {
        assertThat(Stream.of("a", "b", "c").map(Parties::of).map(this::takeAll)).containsExactly(600, 200, 66);
    }

    @Test
    void neitherMoreSitesNorMoreClientsGetRoundIt() {
        assertThat(takeAll(Parties.of("client").and("site"))).isEqualTo(600);
        assertThat(takeAll(Parties.of("client").and("another site"))).isZero();
        assertThat(takeAll(Parties.of("another client").and("site")))
                .as("what is kept for the site's other visitors")
                .isEqualTo(75);
        assertThat(takeAll(Parties.of("a third").and("site"))).isZero();
    }

    @Test
    void whatIsReleasedComesBackOnceAndALatePieceHoldsNothing() {
        FairShare.Claim claim = budget.claim(Parties.of("a"));
        assertThat(claim.take(900)).isTrue();
        claim.release();
        claim.release();
        assertThat(claim.take(1)).isFalse();
        assertThat(budget.free()).isEqualTo(900);
        assertThat(takeAll(Parties.of("a"))).isEqualTo(600);
    }

    @Test
    void workHoldsItsAmountUntilItEndsInAnyWay() {
        Uni<Object> endless = budget.holding(
                500, IllegalStateException::new, () -> Uni.createFrom().nothing());
        Cancellable first = endless.subscribe().with(never -> {});
        assertThatThrownBy(() -> endless.await().indefinitely()).isInstanceOf(IllegalStateException.class);
        first.cancel();
        assertThatThrownBy(() -> budget.holding(500, IllegalStateException::new, () -> {
                            throw new ArithmeticException();
                        })
                        .await()
                        .indefinitely())
                .isInstanceOf(ArithmeticException.class);
        assertThat(budget.free()).isEqualTo(900);
    }

    private int takeAll(Parties parties) {
        FairShare.Claim claim = budget.claim(parties);
        return (int)
                Stream.generate(() -> claim.take(1)).takeWhile(taken -> taken).count();
    }
}
