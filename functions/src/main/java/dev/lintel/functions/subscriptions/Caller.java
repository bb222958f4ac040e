package dev.lintel.functions.subscriptions;

import dev.lintel.protocols.chain.Address;
import dev.lintel.store.sessions.Sessions;
import dev.lintel.store.webhooks.Subscription;
import java.util.Optional;

/** Who is managing subscriptions: the operator, or a publisher who has signed in. */
record Caller(Optional<Sessions.Session> publisher) {
    static final Caller OPERATOR = new Caller(Optional.empty());

    Optional<Address> account() {
        return publisher.map(Sessions.Session::account);
    }

    boolean mayManage(Subscription subscription) {
        return publisher
                .map(it -> it.account().equals(subscription.owner())
                        && (it.onlyOn() == null || it.onlyOn().equals(subscription.chainId())))
                .orElse(true);
    }
}
