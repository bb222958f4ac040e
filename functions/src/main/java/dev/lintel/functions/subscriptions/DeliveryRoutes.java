package dev.lintel.functions.subscriptions;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.functions.http.ApiBodies;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.JsonBody;
import dev.lintel.functions.http.Paging;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Json;
import dev.lintel.schemas.Notice;
import dev.lintel.service.http.Query;
import dev.lintel.store.webhooks.Dispatch;
import dev.lintel.store.webhooks.Subscription;
import dev.lintel.store.webhooks.Subscriptions;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What is sent to one subscription: listing it, sending a test, and sending events again. */
@Singleton
class DeliveryRoutes implements ApiFeature {
    private final Callers callers;
    private final Subscriptions subscriptions;
    private final Dispatch dispatch;
    private final Replays replays;
    private final ApiBodies bodies;

    private record TestData(String subscriptionId) {}

    private record TestSent(String eventId) {}

    private record Replayed(long queued) {}

    private record DeliveryPage(@JsonInclude @Nullable String next, List<DeliveryView> deliveries) {}

    /** Each of the {@code answers} is as the pipeline stored it. */
    private record DeliveryView(
            String eventId,
            String type,
            String status,
            long attempts,
            String createdAt,
            @Nullable String nextAttemptAt,
            List<JsonNode> answers) {
        static DeliveryView of(Subscriptions.Delivery delivery) {
            return new DeliveryView(
                    delivery.eventId(),
                    delivery.type(),
                    delivery.status(),
                    delivery.attempts(),
                    delivery.createdAt().toString(),
                    delivery.nextAttemptAt().map(Instant::toString).orElse(null),
                    delivery.answers());
        }
    }

    DeliveryRoutes(Callers callers, Subscriptions subscriptions, Dispatch dispatch, Replays replays, ApiBodies bodies) {
        this.replays = replays;
        this.callers = callers;
        this.subscriptions = subscriptions;
        this.dispatch = dispatch;
        this.bodies = bodies;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/v1/subscriptions/{id}/deliveries", this::list)
                .post("/v1/subscriptions/{id}/test", this::test)
                .post("/v1/subscriptions/{id}/replay", this::replay);
    }

    private Uni<?> test(HttpServerRequest request) {
        return callers.find(request).map(DeliveryRoutes::enabled).chain(subscription -> {
            CloudEvent<?> event = EventType.WEBHOOK_TEST.create(
                    "test:" + UUID.randomUUID(), Instant.now(), Json.tree(new TestData(subscription.id())));
            return dispatch.to(subscription.id(), Notice.of(event))
                    .invoke(() -> accepted(request, new TestSent(event.id())));
        });
    }

    private Uni<?> replay(HttpServerRequest request) {
        return callers.of(request)
                .chain(caller -> callers.find(request, caller)
                        .map(DeliveryRoutes::enabled)
                        .chain(subscription -> bodies.read(request, List.of("since"))
                                .chain(body -> replays.run(
                                        request,
                                        caller,
                                        subscription,
                                        body.scalar("since", JsonBody::time, "a time such as 2030-01-31T12:00:00Z")))))
                .invoke(queued -> accepted(request, new Replayed(queued)));
    }

    private Uni<?> list(HttpServerRequest request) {
        Query query = new Query(request, "after", "limit");
        int limit = query.limit();
        return callers.find(request)
                .chain(stored -> subscriptions.deliveries(
                        stored.subscription().id(), query.position().orElse(Long.MAX_VALUE), limit + 1))
                .map(found -> Paging.of(found, limit, it -> Long.toString(it.sequence())))
                .invoke(page -> Replies.json(request, new DeliveryPage(page.next(), page.as(DeliveryView::of))));
    }

    private static Subscription enabled(Subscriptions.Stored stored) {
        if (stored.status().equals("disabled")) {
            throw Problem.CONFLICT.because("The subscription is disabled. Set its status to active first.");
        }
        return stored.subscription();
    }

    private static void accepted(HttpServerRequest request, Record json) {
        request.response().setStatusCode(202);
        Replies.json(request, json);
    }
}
