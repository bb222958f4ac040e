package dev.lintel.service.wiring;

import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** Quarkus would have Mutiny capture the thread's contexts at every step of every chain, and Lintel uses none. */
@Singleton
class NoContextPropagation {
    void start(@Observes @Priority(1) StartupEvent event) {
        Infrastructure.clearInterceptors();
    }
}
