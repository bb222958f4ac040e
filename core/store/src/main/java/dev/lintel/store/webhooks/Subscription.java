package dev.lintel.store.webhooks;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.schemas.Notice;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a subscriber asked for.
 *
 * @param confirmations blocks that must follow an event's own before it is sent, or {@link #FINALIZED}
 * @param owner the publisher who made it; null if the operator did
 */
public record Subscription(
        String id,
        String url,
        List<String> types,
        @Nullable ChainId chainId,
        @Nullable Address contract,
        @Nullable Address publisher,
        int confirmations,
        @Nullable Address owner,
        long createdAt) {
    public static final int FINALIZED = -1;

    private static final String ANY = "*";

    /** In place of a contract, for an event that is for every contract on its chain. */
    private static final String EVERY = "every";

    /** The sets that this subscription is listed in. An event looks in a few of them, never through all subscriptions. */
    List<String> listings() {
        return types.stream()
                .flatMap(type -> Stream.of(orAny(contract), EVERY)
                        .map(on -> listing(type, orAny(chainId), on, orAny(publisher))))
                .toList();
    }

    /** The sets whose subscriptions an event matches. */
    static List<String> listingsFor(Notice notice) {
        Notice.Routing event = notice.routing();
        List<String> contracts = event.contract() == null ? List.of(EVERY) : choices(event.contract());
        return choices(event.chainId()).stream()
                .flatMap(chain -> contracts.stream()
                        .flatMap(on ->
                                choices(event.publisher()).stream().map(by -> listing(notice.type(), chain, on, by))))
                .toList();
    }

    private static String listing(String type, String chain, String contract, String publisher) {
        return String.join("|", type, chain, contract, publisher);
    }

    private static List<String> choices(@Nullable Object value) {
        return value == null ? List.of(ANY) : List.of(ANY, value.toString());
    }

    private static String orAny(@Nullable Object value) {
        return value == null ? ANY : value.toString();
    }
}
