package dev.lintel.functions.subscriptions;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.functions.http.JsonBody;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Notice;
import dev.lintel.service.http.Query;
import dev.lintel.store.sessions.Sessions;
import dev.lintel.store.webhooks.Subscription;
import java.util.List;
import java.util.Optional;

/** Reads a subscription from a request's body. */
final class SubscriptionForm {
    static final List<String> FIELDS = List.of("url", "types", "chainId", "contract", "publisher", "confirmations");

    private static final int MOST_CONFIRMATIONS = 10_000;
    private static final int LONGEST_URL = 2048;

    private SubscriptionForm() {}

    /** What a body makes of a subscription. A field that it leaves out stays as it is, and a null one is unset. */
    static Subscription apply(JsonBody body, Subscription old, Chains chains, Caller caller) {
        Sessions.Session session = caller.publisher().orElse(null);
        Subscription changed = new Subscription(
                old.id(),
                old.url().isEmpty() || body.has("url")
                        ? body.scalar(
                                "url",
                                SubscriptionForm::url,
                                "an http or https URL with no user name, of at most " + LONGEST_URL + " characters")
                        : old.url(),
                old.types().isEmpty() || body.has("types") ? types(body.strings("types")) : old.types(),
                body.changed(
                        "chainId",
                        old.chainId(),
                        text -> KnownChain.idOf(text).filter(chains::has),
                        "a chain that this gateway serves"),
                body.changed("contract", old.contract(), Address::tryParse, "an address"),
                body.changed("publisher", old.publisher(), Address::tryParse, "an address"),
                requireNonNullElse(
                        body.changed(
                                "confirmations",
                                old.confirmations(),
                                SubscriptionForm::confirmations,
                                "a number from 0 to " + MOST_CONFIRMATIONS + ", or \"finalized\""),
                        0),
                old.owner(),
                old.createdAt());
        if (session != null && (!session.account().equals(changed.publisher()) || !caller.mayManage(changed))) {
            throw Problem.FORBIDDEN.because(
                    "A publisher subscribes only to their own events: the field publisher must be " + session.account()
                            + (session.onlyOn() == null ? "." : ", and chainId " + session.onlyOn() + "."));
        }
        if (changed.publisher() != null && changed.types().contains(EventType.CACHE_INVALIDATED.name())) {
            throw Problem.BAD_REQUEST.because(
                    "The field types has cache.invalidated, which has no publisher to filter by.");
        }
        return changed;
    }

    private static Optional<String> url(String text) {
        return Optional.of(text).filter(url -> url.length() <= LONGEST_URL && OutboundClient.isWellFormed(url));
    }

    private static List<String> types(List<String> given) {
        given.stream().filter(type -> !Notice.TYPES.contains(type)).findFirst().ifPresent(unknown -> {
            throw Problem.BAD_REQUEST.because("The field types has " + Text.quote(unknown) + ". The types are "
                    + String.join(", ", Notice.TYPES) + ".");
        });
        if (given.stream().allMatch(EventType.EVENT_RETRACTED.name()::equals)) {
            throw Problem.BAD_REQUEST.because(
                    "The field types needs another type: a retraction goes only to those who were sent its event.");
        }
        return given.stream().distinct().toList();
    }

    private static Optional<Integer> confirmations(String text) {
        return text.equals("finalized")
                ? Optional.of(Subscription.FINALIZED)
                : Query.number(text, 0, MOST_CONFIRMATIONS).map(Long::intValue);
    }
}
