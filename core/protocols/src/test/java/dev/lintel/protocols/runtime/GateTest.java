package dev.lintel.protocols.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.time.Duration;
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
}
