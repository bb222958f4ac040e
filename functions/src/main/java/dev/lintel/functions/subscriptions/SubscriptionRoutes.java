package dev.lintel.functions.subscriptions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.JsonBody;
import dev.lintel.functions.http.OperatorToken;
import dev.lintel.functions.http.Query;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.http.Secrets;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Json;
import dev.lintel.schemas.Notice;
import dev.lintel.settings.Settings;
import dev.lintel.store.sessions.Sessions;
import dev.lintel.store.webhooks.Dispatch;
import dev.lintel.store.webhooks.Subscription;
import dev.lintel.store.webhooks.Subscriptions;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** {@code /v1/subscriptions}. To a publisher, someone else's subscription does not exist. */
@Singleton
public class SubscriptionRoutes {
    private static final Pattern ID = Pattern.compile("sub_[0-9a-f]{32}");
    private static final int MOST_FOR_A_PUBLISHER = 20;
    private static final long DEFAULT_OVERLAP_SECONDS = 86_400;
    private static final long LONGEST_OVERLAP_SECONDS = 7 * 86_400;

    private final OperatorToken token;
    private final Sessions sessions;
    private final Subscriptions subscriptions;
    private final Dispatch dispatch;
    private final Chains chains;
    private final OutboundClient outbound;
    private final FillLimiter limiter;
    private final long maxBody;
    private final Subscriptions.Quota quota;

    SubscriptionRoutes(
            OperatorToken token,
            Sessions sessions,
            Subscriptions subscriptions,
            Dispatch dispatch,
            Chains chains,
            OutboundClient outbound,
            FillLimiter limiter,
            Settings settings) {
        this.token = token;
        this.sessions = sessions;
        this.subscriptions = subscriptions;
        this.dispatch = dispatch;
        this.chains = chains;
        this.outbound = outbound;
        this.limiter = limiter;
        this.quota = new Subscriptions.Quota(
                MOST_FOR_A_PUBLISHER, settings.webhooks().forPublishers());
        this.maxBody = settings.limits().apiBody().asLongValue();
    }

    public Uni<?> create(HttpServerRequest request) {
        return caller(request)
                .chain(caller -> body(request, SubscriptionForm.FIELDS).chain(body -> {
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
                            .chain(() -> subscriptions.create(made, secret, quota))
                            .invoke(created -> {
                                if (!created) {
                                    throw Problem.CONFLICT.because("A publisher can have " + quota.each()
                                            + " subscriptions, and this gateway takes " + quota.all()
                                            + " from all publishers.");
                                }
                                request.response()
                                        .setStatusCode(201)
                                        .putHeader("Location", "/v1/subscriptions/" + made.id());
                                Replies.json(
                                        request,
                                        SubscriptionForm.describe(
                                                        new Subscriptions.Stored(made, "active", Optional.empty()))
                                                .put("secret", secret));
                            });
                }));
    }

    public Uni<?> list(HttpServerRequest request) {
        Query query = new Query(request, "after", "limit");
        int limit = query.limit();
        String after = query.parsed(
                        "after", text -> Optional.of(text).filter(ID.asMatchPredicate()), "a cursor from this list")
                .orElse("");
        return caller(request)
                .chain(caller -> subscriptions
                        .list(caller.account(), after, limit + 1)
                        .invoke(found -> {
                            ObjectNode page = Json.object()
                                    .put(
                                            "next",
                                            found.size() > limit
                                                    ? found.get(limit - 1)
                                                            .subscription()
                                                            .id()
                                                    : null);
                            found.stream()
                                    .limit(limit)
                                    .filter(stored -> caller.mayManage(stored.subscription()))
                                    .map(SubscriptionForm::describe)
                                    .forEach(page.putArray("subscriptions")::add);
                            Replies.json(request, page);
                        }));
    }

    public Uni<?> get(HttpServerRequest request) {
        return find(request).invoke(stored -> Replies.json(request, SubscriptionForm.describe(stored)));
    }

    public Uni<?> change(HttpServerRequest request) {
        return caller(request)
                .chain(caller -> find(request, caller)
                        .chain(old -> body(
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

    public Uni<?> delete(HttpServerRequest request) {
        return find(request)
                .chain(stored -> subscriptions.delete(stored.subscription().id()))
                .invoke(() -> request.response().setStatusCode(204).end());
    }

    public Uni<?> rotate(HttpServerRequest request) {
        String secret = Secrets.forWebhooks();
        return find(request)
                .chain(stored -> body(request, List.of("overlapSeconds")).chain(body -> {
                    Duration overlap = Duration.ofSeconds(body.optional(
                                    "overlapSeconds",
                                    text -> Query.number(text, 0, LONGEST_OVERLAP_SECONDS),
                                    "a number from 0 to " + LONGEST_OVERLAP_SECONDS)
                            .orElse(DEFAULT_OVERLAP_SECONDS));
                    return subscriptions
                            .rotate(stored.subscription().id(), secret, overlap)
                            .invoke(() -> Replies.json(
                                    request,
                                    Json.object()
                                            .put("secret", secret)
                                            .put(
                                                    "previousSecretExpiresAt",
                                                    Instant.now().plus(overlap).toString())));
                }));
    }

    public Uni<?> test(HttpServerRequest request) {
        return find(request).map(SubscriptionRoutes::enabled).chain(subscription -> {
            CloudEvent<?> event = EventType.WEBHOOK_TEST.create(
                    "test:" + UUID.randomUUID(), Instant.now(), Json.object().put("subscriptionId", subscription.id()));
            return dispatch.to(subscription.id(), Notice.of(event))
                    .invoke(() -> accepted(request, Json.object().put("eventId", event.id())));
        });
    }

    public Uni<?> replay(HttpServerRequest request) {
        return find(request)
                .map(SubscriptionRoutes::enabled)
                .chain(subscription -> body(request, List.of("since"))
                        .chain(body -> dispatch.replay(
                                subscription,
                                body.scalar("since", JsonBody::time, "a time such as 2030-01-31T12:00:00Z"))))
                .invoke(queued -> accepted(request, Json.object().put("queued", queued)));
    }

    public Uni<?> deliveries(HttpServerRequest request) {
        Query query = new Query(request, "after", "limit");
        int limit = query.limit();
        return find(request)
                .chain(stored -> subscriptions.deliveries(
                        stored.subscription().id(), query.position().orElse(Long.MAX_VALUE), limit + 1))
                .invoke(found -> {
                    ObjectNode page = Json.object()
                            .put(
                                    "next",
                                    found.size() > limit
                                            ? Long.toString(found.get(limit - 1).sequence())
                                            : null);
                    found.stream()
                            .limit(limit)
                            .map(SubscriptionRoutes::describe)
                            .forEach(page.putArray("deliveries")::add);
                    Replies.json(request, page);
                });
    }

    private static ObjectNode describe(Subscriptions.Delivery delivery) {
        ObjectNode json = Json.object()
                .put("eventId", delivery.eventId())
                .put("type", delivery.type())
                .put("status", delivery.status())
                .put("attempts", delivery.attempts())
                .put("createdAt", delivery.createdAt().toString());
        delivery.nextAttemptAt().ifPresent(at -> json.put("nextAttemptAt", at.toString()));
        json.putArray("answers").addAll(delivery.answers());
        return json;
    }

    private Uni<Caller> caller(HttpServerRequest request) {
        if (token.isOffered(request)) {
            return Uni.createFrom().item(Caller.OPERATOR);
        }
        limiter.admit(request);
        return OperatorToken.bearerOf(request)
                .map(sessions::find)
                .orElse(Uni.createFrom().item(Optional.empty()))
                .map(
                        session -> new Caller(
                                Optional.of(
                                        session.orElseThrow(
                                                () -> OperatorToken.refuse(
                                                        request,
                                                        "This route needs the operator's token, or one from /v1/auth/sign-in, as Authorization: Bearer TOKEN.")))));
    }

    private Uni<Subscriptions.Stored> find(HttpServerRequest request) {
        return caller(request).chain(caller -> find(request, caller));
    }

    private Uni<Subscriptions.Stored> find(HttpServerRequest request, Caller caller) {
        String id = request.getParam("id");
        Uni<Optional<Subscriptions.Stored>> found = ID.matcher(id).matches()
                ? subscriptions.get(id)
                : Uni.createFrom().item(Optional.empty());
        return found.map(stored -> stored.filter(it -> caller.mayManage(it.subscription()))
                .orElseThrow(() -> Problem.NOT_FOUND.because("There is no subscription " + Text.quote(id) + ".")));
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

    private Uni<JsonBody> body(HttpServerRequest request, List<String> fields) {
        return JsonBody.read(request, maxBody, fields.toArray(String[]::new));
    }

    private static Subscription enabled(Subscriptions.Stored stored) {
        if (stored.status().equals("disabled")) {
            throw Problem.CONFLICT.because("The subscription is disabled. Set its status to active first.");
        }
        return stored.subscription();
    }

    private static void accepted(HttpServerRequest request, ObjectNode json) {
        request.response().setStatusCode(202);
        Replies.json(request, json);
    }
}
