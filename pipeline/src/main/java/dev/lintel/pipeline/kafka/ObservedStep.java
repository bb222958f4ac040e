package dev.lintel.pipeline.kafka;

import dev.lintel.protocols.chain.Address;
import dev.lintel.schemas.ChainObserved;
import dev.lintel.schemas.CloudEvent;
import java.util.Optional;

/**
 * One step of the follower, as it goes to Kafka.
 *
 * @param quietRegistry the chain's ESP registry, if the step's blocks have none of its events. The ledger then need not read them
 */
public record ObservedStep(CloudEvent<ChainObserved> event, Optional<Address> quietRegistry) {
    /** The Kafka header that carries {@code quietRegistry}. */
    public static final String QUIET_REGISTRY = "lintel-quiet-registry";

    /** A step that says nothing of the registry. */
    public ObservedStep(CloudEvent<ChainObserved> event) {
        this(event, Optional.empty());
    }
}
