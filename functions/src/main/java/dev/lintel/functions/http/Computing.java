package dev.lintel.functions.http;

import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Gate;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * Where a request's costly arithmetic is done, as finding a signature's key, which takes milliseconds. It is off the event
 * loop, takes half of the cores at most, and is fair between clients, so a long job must come in small pieces.
 */
@Singleton
public class Computing {
    private final Gate turns = new Gate(
            Math.max(1, Runtime.getRuntime().availableProcessors() / 2),
            256,
            Duration.ofSeconds(30),
            why -> Problem.OVERLOADED.because("Too many signatures are waiting to be checked.", Duration.ofSeconds(1)));

    public <T> Uni<T> run(Supplier<T> piece) {
        return turns.run(() -> Uni.createFrom().item(piece).runSubscriptionOn(Threads.BLOCKING));
    }
}
