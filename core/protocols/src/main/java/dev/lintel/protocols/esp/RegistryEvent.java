package dev.lintel.protocols.esp;

import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import java.math.BigInteger;
import java.util.Optional;
import java.util.Set;

/** A log of a {@code DataPointRegistry}. */
public sealed interface RegistryEvent {
    Bytes REGISTERED = Signature.parse("DataPointRegistered(bytes32,address)").topic();
    Bytes PAID = Signature.parse("RoyaltiesPaid(bytes32,address,uint256)").topic();
    Bytes COLLECTED =
            Signature.parse("RoyaltiesCollected(address,uint256,address)").topic();
    Bytes OWNER_CHANGED =
            Signature.parse("OwnershipTransferred(address,address)").topic();
    Set<Bytes> SIGNATURES = Set.of(REGISTERED, PAID, COLLECTED, OWNER_CHANGED);

    Log log();

    record Registered(Log log, Bytes point, Address publisher) implements RegistryEvent {}

    /** It does not say who was paid. On a WTTP write, the payer is the site. */
    record Paid(Log log, Bytes point, Address payer, BigInteger amount) implements RegistryEvent {
        /** The registry's owner gets a tenth, rounded down. */
        public BigInteger fee() {
            return amount.divide(BigInteger.TEN);
        }

        public BigInteger share() {
            return amount.subtract(fee());
        }
    }

    record Collected(Log log, Address publisher, Address withdrawTo, BigInteger amount) implements RegistryEvent {}

    record OwnerChanged(Log log, Address previous, Address next) implements RegistryEvent {}

    /** Empty for any other log. All four have two indexed arguments. */
    static Optional<RegistryEvent> of(Log log) {
        if (log.topics().size() != 3 || !SIGNATURES.contains(log.signature())) {
            return Optional.empty();
        }
        Bytes first = log.topics().get(1);
        Address second = address(log.topics().get(2));
        if (log.signature().equals(REGISTERED)) {
            return Optional.of(new Registered(log, first, second));
        }
        if (log.signature().equals(PAID)) {
            return Optional.of(new Paid(log, first, second, log.data().unsigned()));
        }
        return Optional.of(
                log.signature().equals(COLLECTED)
                        ? new Collected(log, address(first), second, log.data().unsigned())
                        : new OwnerChanged(log, address(first), second));
    }

    private static Address address(Bytes topic) {
        return Address.ofWord(topic);
    }
}
