package dev.lintel.functions.subscriptions;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.lintel.functions.http.ApiBodies;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.Paging;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.http.Secrets;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.service.http.Query;
import dev.lintel.store.sessions.Sessions;
import dev.lintel.store.webhooks.Subscription;
import dev.lintel.store.webhooks.Subscriptions;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code /v1/subscriptions}: making, changing and deleting them. */
@Singleton
class SubscriptionRoutes implements ApiFeature {

    private static final long DEFAULT_OVERLAP_SECONDS = 86_400;
    private static final long LONGEST_OVERLAP_SECONDS = 7 * 86_400;

    private final Callers callers;
    private final Subscriptions subscriptions;
    private final Chains chains;
    private final OutboundClient outbound;
    private final ApiBodies bodies;
    private final PublisherRoom room;

    private record SubscriptionPage(@JsonInclude @Nullable String next, List<SubscriptionView> subscriptions) {}

    private record Rotated(String secret, String previousSecretExpiresAt) {}

    SubscriptionRoutes(
            Callers callers,
            Subscriptions subscriptions,
            Chains chains,
            OutboundClient outbound,
            ApiBodies bodies,
            PublisherRoom room) {
        this.callers = callers;
        this.subscriptions = subscriptions;
        this.chains = chains;
        this.outbound = outbound;
        this.bodies = bodies;
        this.room = room;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/v1/subscriptions", this::list)
                .post("/v1/subscriptions", this::create)
                .get("/v1/subscriptions/{id}", this::get)
                .on(HttpMethod.PATCH, "/v1/subscriptions/{id}", this::change)
                .on(HttpMethod.DELETE, "/v1/subscriptions/{id}", this::delete)
                .post("/v1/subscriptions/{id}/rotate", this::rotate);
    }

    private Uni<?> create(HttpServerRequest request) {
        return callers.of(request)
                .chain(caller -> bodies.read(request, SubscriptionForm.FIELDS).chain(body -> {
                    long now = System.currentTimeMillis();
                    Address owner = caller.account().orElse(null);
                    // The id begins with the time, so that a list is in order of age.
                    Subscription blank = new Subscription(
                            "sub_%012x%s".formatted(now, Secrets.hex(10)),
                            "",
                            List.of(),
                            caller.publisher().map(Sessions.Session::onlyOn).orElse(null),
                            null,
                            owner,
                            0,
                            owner,
                            now);
                    Subscription made = SubscriptionForm.apply(body, blank, chains, caller);
                    String secret = Secrets.forWebhooks();
                    return requireReachable(made)
                            .chain(() -> room.create(request, made, secret))
                            .invoke(() -> {
                                request.response()
                                        .setStatusCode(201)
                                        .putHeader("Location", "/v1/subscriptions/" + made.id());
                                Replies.json(
                                        request,
                                        SubscriptionView.of(
                                                new Subscriptions.Stored(made, "active", Optional.empty()), secret));
                            });
                }));
    }

    private Uni<?> list(HttpServerRequest request) {
        Query query = new Query(request, "after", "limit");
        int limit = query.limit();
        String after = query.parsed(
                        "after",
                        text -> Optional.of(text).filter(Callers.ID.asMatchPredicate()),
                        "a cursor from this list")
                .orElse("");
        return callers.of(request)
                .chain(caller -> subscriptions
                        .list(caller.account(), after, limit + 1)
                        .map(found ->
                                Paging.of(found, limit, it -> it.subscription().id()))
                        .invoke(page -> Replies.json(
                                request,
                                new SubscriptionPage(
                                        page.next(),
                                        page.items().stream()
                                                .filter(stored -> caller.mayManage(stored.subscription()))
                                                .map(SubscriptionView::of)
                                                .toList()))));
    }

    private Uni<?> get(HttpServerRequest request) {
        return callers.find(request).invoke(stored -> Replies.json(request, SubscriptionView.of(stored)));
    }

    private Uni<?> change(HttpServerRequest request) {
        return callers.of(request)
                .chain(caller -> callers.find(request, caller)
                        .chain(old -> bodies.read(
                                        request,
                                        Stream.concat(SubscriptionForm.FIELDS.stream(), Stream.of("status"))
                                                .toList())
                                .chain(body -> {
                                    Subscription changed =
                                            SubscriptionForm.apply(body, old.subscription(), chains, caller);
                                    Optional<String> status = body.optional(
                                            "status",
                                            text -> Optional.of(text).filter(Set.of("active", "paused")::contains),
                                            "active or paused");
                                    return (body.has("url")
                                                    ? requireReachable(changed)
                                                    : Uni.createFrom().voidItem())
                                            .chain(() -> subscriptions.update(changed, status));
                                })))
                .chain(() -> get(request));
    }

    private Uni<?> delete(HttpServerRequest request) {
        return callers.find(request)
                .chain(stored -> subscriptions.delete(stored.subscription().id()))
                .invoke(() -> request.response().setStatusCode(204).end());
    }

    private Uni<?> rotate(HttpServerRequest request) {
        String secret = Secrets.forWebhooks();
        return callers.find(request)
                .chain(stored -> bodies.read(request, List.of("overlapSeconds")).chain(body -> {
                    Duration overlap = Duration.ofSeconds(body.optional(
                                    "overlapSeconds",
                                    text -> Query.number(text, 0, LONGEST_OVERLAP_SECONDS),
                                    "a number from 0 to " + LONGEST_OVERLAP_SECONDS)
                            .orElse(DEFAULT_OVERLAP_SECONDS));
                    return subscriptions
                            .rotate(stored.subscription().id(), secret, overlap)
                            .invoke(() -> Replies.json(
                                    request,
                                    new Rotated(
                                            secret, Instant.now().plus(overlap).toString())));
                }));
    }

    /** The same check is made at each delivery. This one only tells the subscriber sooner. */
    private Uni<Void> requireReachable(Subscription subscription) {
        return outbound.isAllowed(subscription.url())
                .invoke(allowed -> {
                    if (!allowed) {
                        throw Problem.TARGET_REFUSED.because(
                                "The field url leads to a loopback, private or link-local address.");
                    }
                })
                .replaceWithVoid();
    }
}
