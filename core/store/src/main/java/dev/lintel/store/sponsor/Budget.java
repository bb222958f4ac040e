package dev.lintel.store.sponsor;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.failure.Problem;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;

/** The rules by which one site's writes are paid for. {@code daily} is in wei. */
public record Budget(Address site, BigInteger daily) {
    /** In a day. Anyone whom a site allows can make a write pass its simulation and then fail. */
    private static final int MOST_WASTED_BY_AN_AUTHOR = 2;

    private static final int MOST_WASTED_AT_A_SITE = 20;

    /** These two bound the size of the books. */
    private static final int MOST_JOBS = 32;

    private static final int MOST_PAYMENTS_NOT_FINAL = 500;

    private static final Duration WHILE = Duration.ofMinutes(1);

    public static long dayOf(Instant time) {
        return LocalDate.ofInstant(time, ZoneOffset.UTC).toEpochDay();
    }

    public static Instant renewalAfter(Instant time) {
        return time.truncatedTo(ChronoUnit.DAYS).plus(Duration.ofDays(1));
    }

    /** The books with a job's cost set aside. Throws if the site or the author may not have that now. */
    public Books hold(Books books, Books.Hold hold, Instant now) {
        if (books.holds().stream().filter(it -> it.site().equals(site)).count() >= MOST_JOBS) {
            throw Problem.TOO_MANY_REQUESTS.because("The site has " + MOST_JOBS + " sponsored jobs under way.", WHILE);
        }
        requireLittleWaste(books, hold.author(), now);
        requireRoom(books, hold.wei(), now);
        return books.with(hold);
    }

    /** The books with a new payment. Throws if the site or the author may not have it now. */
    public Books open(Books books, Payment payment, boolean last, Instant now) {
        if (books.payments().stream().filter(it -> it.site().equals(site)).count() >= MOST_PAYMENTS_NOT_FINAL) {
            throw Problem.UNAVAILABLE.because(
                    "The site has " + MOST_PAYMENTS_NOT_FINAL + " sponsored writes that are not final.", WHILE);
        }
        requireLittleWaste(books, payment.author(), now);
        // A hold may be from before the budget was lowered.
        requireRoom(books.released(books.holds().stream().map(Books.Hold::job).toList()), payment.reserved(), now);
        Books opened = books.opened(payment, last);
        requireRoom(books, opened.reserved(site, payment.day()).subtract(books.reserved(site, payment.day())), now);
        return opened;
    }

    /** Throws a 402 that says when there is more, unless so many wei are left. */
    private void requireRoom(Books books, BigInteger wei, Instant now) {
        long day = dayOf(now);
        BigInteger left = books.left(site, day, daily).max(BigInteger.ZERO);
        if (wei.compareTo(left) <= 0) {
            return;
        }
        String shortfall =
                "This can cost " + wei + " wei, and the site has " + left + " left of its " + daily + " a day.";
        if (wei.compareTo(daily) > 0) {
            throw Problem.PAYMENT_REQUIRED.because(
                    shortfall + " Write less at a time. The budget renews at " + renewalAfter(now) + ".",
                    Duration.between(now, renewalAfter(now)));
        }
        boolean soon = wei.compareTo(daily.subtract(books.spent(site, day))) <= 0;
        throw Problem.PAYMENT_REQUIRED.because(
                shortfall + (soon ? " More is freed as its writes become final, and at " : " There is more at ")
                        + renewalAfter(now) + ".",
                soon ? WHILE : Duration.between(now, renewalAfter(now)));
    }

    private void requireLittleWaste(Books books, Address author, Instant now) {
        List<Address> wasters = books.wasters(site, dayOf(now));
        boolean own = Collections.frequency(wasters, author) >= MOST_WASTED_BY_AN_AUTHOR;
        if (own || wasters.size() >= MOST_WASTED_AT_A_SITE) {
            throw Problem.FORBIDDEN.because(
                    "Too many of " + (own ? "this account's" : "this site's")
                            + " sponsored writes have failed on chain today. The sponsor pays again at "
                            + renewalAfter(now) + ".",
                    Duration.between(now, renewalAfter(now)));
        }
    }
}
