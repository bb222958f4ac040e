package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import io.vertx.core.buffer.Buffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** The fault run's subscriptions and royalty payments, and the check that none of either was lost. */
final class Notices implements AutoCloseable {
    /** {@code order} places it among the payments. */
    private record Accepted(String id, String path, String secret, int order) {}

    private final Esp esp;
    private final List<Lintel> gateways;
    private final Address publisher;
    private final Bytes data;
    private final Receiver receiver = new Receiver();
    private final List<String> payments = new CopyOnWriteArrayList<>();
    private final List<Accepted> subscriptions = new CopyOnWriteArrayList<>();
    private final AtomicInteger asked = new AtomicInteger();

    Notices(Esp esp, List<Lintel> gateways, long seed) {
        data = Bytes.utf8("in demand " + seed);
        this.esp = esp;
        this.gateways = gateways;
        publisher = esp.chain().account(1);
        esp.register(data, publisher);
    }

    /** Says whether the gateway accepted it. */
    boolean subscribe(int gatewayIndex) {
        Lintel gateway = gateways.get(gatewayIndex);
        String path = "/" + asked.incrementAndGet();
        Reply reply = Rig.join(Reply.send(
                        gateway.port,
                        "POST",
                        "localhost",
                        "/v1/subscriptions",
                        Buffer.buffer("{\"url\":\"" + receiver.url(path) + "\",\"types\":[\"royalty.paid\"]}"),
                        gateway.authorization())
                .otherwiseEmpty());
        // One payment may be under way, and be mined ahead of this.
        return reply != null
                && reply.whole()
                && reply.status() == 201
                && subscriptions.add(new Accepted(
                        reply.json().get("id").asText(),
                        path,
                        reply.json().get("secret").asText(),
                        payments.size() + 1));
    }

    void pay() {
        payments.add(esp.pay(data));
    }

    /** Waits until each subscriber, after its retractions, has the payments that stand and no other. Gives a summary. */
    String awaitAll() {
        pay();
        Set<String> standing = payments.stream()
                .filter(hash ->
                        !esp.chain().rpc("eth_getTransactionReceipt", hash).isNull())
                .collect(Collectors.toSet());
        Lintel gateway = gateways.get(0);
        for (Accepted subscription : subscriptions) {
            assertThat(new Hook(gateway, subscription.id, subscription.secret).status())
                    .isEqualTo("active");
            List<String> owed = payments.stream()
                    .skip(subscription.order)
                    .filter(standing::contains)
                    .toList();
            Rig.eventually()
                    .untilAsserted(() -> assertThat(believedBy(subscription))
                            .containsAll(owed)
                            .isSubsetOf(standing));
        }
        assertThat(gateway.api(esp.ledgerOf(publisher)).json().get("earned").asText())
                .isEqualTo(esp.balance(publisher).toString());
        return "%d subscriptions accepted of %d, %d payments (%d stand), %d deliveries (%d retractions, %d repeats), none lost"
                .formatted(
                        subscriptions.size(),
                        asked.get(),
                        payments.size(),
                        standing.size(),
                        receiver.requests.size(),
                        receiver.requests.stream()
                                .filter(request -> request.type().equals("event.retracted"))
                                .count(),
                        receiver.requests.size()
                                - receiver.requests.stream()
                                        .map(request -> request.path() + request.id())
                                        .distinct()
                                        .count());
    }

    /** The transactions that a receiver which drops repeats by id is left with. */
    private Set<String> believedBy(Accepted subscription) {
        Set<String> seen = new HashSet<>();
        Map<String, String> believed = new HashMap<>();
        for (Receiver.Request request : receiver.at(subscription.path)) {
            assertThat(request.headers().get("webhook-signature")).isEqualTo(request.signatureBy(subscription.secret));
            if (!seen.add(request.id())) {
                continue;
            }
            if (request.type().equals("event.retracted")) {
                assertThat(seen).as("what came before a retraction").contains(request.data("eventId"));
                believed.remove(request.data("eventId"));
            } else {
                believed.put(request.id(), request.data("transactionHash"));
            }
        }
        return new HashSet<>(believed.values());
    }

    @Override
    public void close() {
        receiver.close();
    }
}
