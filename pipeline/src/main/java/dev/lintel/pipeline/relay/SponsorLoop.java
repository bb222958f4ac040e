package dev.lintel.pipeline.relay;

import dev.lintel.pipeline.Workers;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.store.sponsor.BookStore;
import dev.lintel.store.sponsor.Books;
import dev.lintel.store.sponsor.Budget;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Gives one chain's payments a step whenever the books change, and less often the longer they do not. It also keeps their gauges. */
final class SponsorLoop {
    private static final Duration POLL = Duration.ofMillis(100);
    private static final Duration WHILE_UNFINISHED = Duration.ofSeconds(2);
    private static final Duration WHILE_IDLE = Duration.ofSeconds(30);

    private final Sponsor sponsor;
    private volatile BookStore.Stored seen;
    private volatile Instant steppedAt = Instant.EPOCH;
    private volatile Instant changedAt = Instant.EPOCH;
    private volatile Instant weighedAt = Instant.EPOCH;
    private volatile double balance = Double.NaN;

    SponsorLoop(Sponsor sponsor, MeterRegistry registry) {
        this.sponsor = sponsor;
        this.seen = new BookStore.Stored(sponsor.chain(), Books.EMPTY, -1, Instant.EPOCH);
        String chain = sponsor.chain().toString();
        Gauge.builder("lintel.sponsor.balance.wei", () -> balance)
                .tag("chain", chain)
                .register(registry);
        sponsor.chains()
                .sponsorship(sponsor.chain())
                .budgets()
                .forEach((site, budget) -> Map.<String, Supplier<Number>>of(
                                "lintel.sponsor.budget.wei", () -> budget,
                                "lintel.sponsor.spent.wei", () -> seen.books().spent(site, Budget.dayOf(seen.now())),
                                "lintel.sponsor.reserved.wei",
                                        () -> seen.books().reserved(site, Budget.dayOf(seen.now())))
                        .forEach((name, reading) -> Gauge.builder(name, reading)
                                .tags("chain", chain, "site", site.hex())
                                .register(registry)));
    }

    Cancellable start() {
        return Workers.every(
                POLL,
                "the sponsor's payments on chain " + sponsor.chain(),
                () -> sponsor.books().read(sponsor.chain()).chain(this::look));
    }

    private Uni<?> look(BookStore.Stored stored) {
        Instant now = stored.now();
        boolean changed = stored.version() != seen.version();
        seen = stored;
        if (changed) {
            changedAt = now;
        } else if (now.isBefore(steppedAt.plus(pauseFor(stored.books(), now)))) {
            return Uni.createFrom().voidItem();
        }
        steppedAt = now;
        return PaymentStep.take(sponsor, stored)
                .call(() -> weighedAt.isAfter(changedAt) && now.isBefore(weighedAt.plus(WHILE_IDLE))
                        ? Uni.createFrom().voidItem()
                        : sponsor.pool()
                                .balance(sponsor.address(), BlockTag.LATEST)
                                .invoke(wei -> {
                                    balance = wei.doubleValue();
                                    weighedAt = now;
                                }));
    }

    private Duration pauseFor(Books books, Instant now) {
        Duration quiet = Duration.between(changedAt, now).dividedBy(4);
        return Collections.min(List.of(
                books.waiting().isEmpty() ? quiet.plus(WHILE_UNFINISHED) : quiet,
                books.waiting().isEmpty() && books.holds().isEmpty() ? WHILE_IDLE : WHILE_UNFINISHED));
    }
}
