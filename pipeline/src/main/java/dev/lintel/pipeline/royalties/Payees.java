package dev.lintel.pipeline.royalties;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.esp.Registry;
import dev.lintel.protocols.esp.RegistryEvent;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Works out who each payment in one block went to, from what has been read of the block. It does no I/O. */
final class Payees {
    /** A data point's publisher before the block, and after it. */
    record Ends(Address before, Address after) {}

    private final Registry registry;
    private final List<RegistryEvent> events;
    private final List<Archive.Transaction> transactions;
    private final Address lastOwner;
    private final Map<RegistryEvent.Paid, Payee> payees = new HashMap<>();

    Payees(Registry registry, List<RegistryEvent> events, List<Archive.Transaction> transactions, Address lastOwner) {
        this.registry = registry;
        this.events = events;
        this.transactions = transactions;
        this.lastOwner = lastOwner;
    }

    /** Walks the block for one point, and says whether that ends with the publisher that the block really left. */
    boolean replay(Bytes point, Ends ends) {
        Address publisher = ends.before;
        Iterator<Archive.Transaction> remaining = transactions.iterator();
        Bytes reached = Bytes.EMPTY;
        for (RegistryEvent event : events) {
            while (!reached.equals(event.log().transactionHash()) && remaining.hasNext()) {
                Archive.Transaction transaction = remaining.next();
                publisher = registry.publisherAfter(transaction, point, publisher, ownerAt(event, events, lastOwner));
                reached = transaction.hash();
            }
            if (event instanceof RegistryEvent.Registered registered
                    && registered.point().equals(point)) {
                publisher = registered.publisher();
            } else if (event instanceof RegistryEvent.Paid paid && paid.point().equals(point)) {
                payees.put(paid, new Payee(publisher, ownerAt(paid, events, lastOwner), true));
            }
        }
        while (remaining.hasNext()) {
            publisher = registry.publisherAfter(remaining.next(), point, publisher, lastOwner);
        }
        return publisher.equals(ends.after);
    }

    /** The publisher that a point's last payment is credited to so far. */
    Address lastPaid(Bytes point) {
        List<RegistryEvent.Paid> paid = paymentsFor(point);
        return requireNonNull(payees.get(paid.get(paid.size() - 1))).publisher();
    }

    /** Hands a point's payments to the new publisher, from the last one back, until the old one's gain is explained. */
    void handOver(Bytes point, Address next, BigInteger oldOnesGain) {
        Address old = lastPaid(point);
        List<RegistryEvent.Paid> paid = paymentsFor(point);
        for (int i = paid.size() - 1; i >= 0 && !gainOf(old).equals(oldOnesGain); i--) {
            payees.computeIfPresent(paid.get(i), (payment, payee) -> new Payee(next, payee.owner(), true));
        }
        boolean exact = gainOf(old).equals(oldOnesGain);
        paid.forEach(payment ->
                payees.computeIfPresent(payment, (same, payee) -> new Payee(payee.publisher(), payee.owner(), exact)));
    }

    /** One balance cannot place two changes: the payments could be swapped between them, and it would be the same. */
    Map<RegistryEvent.Paid, Payee> result(Map<Bytes, Ends> placedByBalance) {
        payees.replaceAll((paid, payee) -> {
            Ends own = placedByBalance.get(paid.point());
            boolean shared = own != null
                    && placedByBalance.values().stream()
                                    .filter(other -> other.before.equals(own.before) || other.after.equals(own.before))
                                    .count()
                            > 1;
            return shared ? new Payee(payee.publisher(), payee.owner(), false) : payee;
        });
        return payees;
    }

    /** A change of owner has an event, so the next one in the block says who it was until then. */
    static Address ownerAt(RegistryEvent at, List<RegistryEvent> events, Address lastOwner) {
        for (RegistryEvent event : events) {
            if (event instanceof RegistryEvent.OwnerChanged change
                    && change.log().index() >= at.log().index()) {
                return change.previous();
            }
        }
        return lastOwner;
    }

    static Stream<RegistryEvent.Paid> payments(List<RegistryEvent> events) {
        return events.stream().filter(RegistryEvent.Paid.class::isInstance).map(RegistryEvent.Paid.class::cast);
    }

    private List<RegistryEvent.Paid> paymentsFor(Bytes point) {
        return payments(events).filter(payment -> payment.point().equals(point)).toList();
    }

    private BigInteger gainOf(Address account) {
        BigInteger gain = BigInteger.ZERO;
        for (RegistryEvent event : events) {
            if (event instanceof RegistryEvent.Paid paid) {
                Payee payee = requireNonNull(payees.get(paid));
                gain = gain.add(payee.publisher().equals(account) ? paid.share() : BigInteger.ZERO)
                        .add(payee.owner().equals(account) ? paid.fee() : BigInteger.ZERO);
            } else if (event instanceof RegistryEvent.Collected collected
                    && collected.publisher().equals(account)) {
                gain = gain.subtract(collected.amount());
            }
        }
        return gain;
    }
}
