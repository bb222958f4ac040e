package dev.lintel.service.wiring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.CompositeException;
import java.net.ConnectException;
import java.util.List;
import org.junit.jupiter.api.Test;

class LateFailuresTest {
    private final Throwable outage = Problem.NODE_BEHIND.because("The node lacks the block.");

    @Test
    void anOutageIsNoNewsAndAFaultOfOursIs() {
        Throwable bug = new NullPointerException();
        assertThat(List.of(outage, new ConnectException(), new CompositeException(outage, new ConnectException())))
                .allMatch(LateFailures::isExpected);
        assertThat(List.of(bug, new IllegalStateException(), new CompositeException(outage, bug)))
                .noneMatch(LateFailures::isExpected);
    }
}
