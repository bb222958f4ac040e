package dev.lintel.functions.subscriptions;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.functions.http.Proxies;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Gate;
import dev.lintel.store.webhooks.Dispatch;
import dev.lintel.store.webhooks.Subscription;
import io.github.bucket4j.Bucket;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * Charges a publisher's replay by the work that it does, to the account and to the client. One that has begun is finished
 * whatever it costs, and the next is refused until the debt is paid off. Replays take turns, so that Redis has one at a time.
 */
@Singleton
class Replays {
    private static final long WORK_A_SECOND = 1000;
    private static final long BURST = 20_000;

    private final Dispatch dispatch;
    private final Proxies proxies;
    private final Cache<Object, Bucket> budgets = Caffeine.newBuilder()
            .maximumSize(100_000)
            .expireAfterAccess(Duration.ofHours(1))
            .build();
    private final Gate turns = new Gate(
            1,
            32,
            Duration.ofSeconds(30),
            why -> Problem.OVERLOADED.because("Too many replays are waiting.", Duration.ofSeconds(5)));

    Replays(Dispatch dispatch, Proxies proxies) {
        this.dispatch = dispatch;
        this.proxies = proxies;
    }

    Uni<Long> run(HttpServerRequest request, Caller caller, Subscription subscription, Instant since) {
        return caller.account()
                .map(account -> charged(
                        List.of(
                                budgetOf(account),
                                budgetOf(proxies.visitor(request).client())),
                        subscription,
                        since))
                .orElseGet(() -> dispatch.replay(subscription, since, work -> {}));
    }

    /** The debt is looked at again when the turn comes, since the replays before it may have been the same caller's. */
    private Uni<Long> charged(List<Bucket> payers, Subscription subscription, Instant since) {
        LongConsumer meter = work ->
                payers.stream().filter(payer -> work > 0).forEach(payer -> payer.consumeIgnoringRateLimits(work));
        payers.forEach(Replays::requireNoDebt);
        return turns.run(() -> {
            payers.forEach(Replays::requireNoDebt);
            return dispatch.replay(subscription, since, meter);
        });
    }

    private Bucket budgetOf(Object party) {
        return budgets.get(
                party,
                key -> Bucket.builder()
                        .addLimit(limit -> limit.capacity(BURST).refillGreedy(WORK_A_SECOND, Duration.ofSeconds(1)))
                        .build());
    }

    private static void requireNoDebt(Bucket budget) {
        long owed = -budget.getAvailableTokens();
        if (owed > 0) {
            throw Problem.TOO_MANY_REQUESTS.because(
                    "This publisher or client has replayed more than its share. A replay from a later time costs less.",
                    Duration.ofMillis(owed * 1000 / WORK_A_SECOND));
        }
    }
}
