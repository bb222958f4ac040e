package dev.lintel.tests.faults;

import dev.lintel.protocols.chain.Address;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Reply;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** What each page of a {@code Versions} site has been, when, and in which blocks. It is the fault run's ground truth. */
final class PageHistory {
    static final int PAGES = 12;

    /** The state at one block, from before it could have been the head until after it certainly was not. */
    private record Span(long block, List<Long> values, long from, AtomicLong until) {}

    /** A response, with the times around its request, by {@code System.nanoTime}. */
    record Reading(int page, long sent, long received, Reply reply) {}

    private final Anvil chain;
    private final Address site;
    private final List<Span> spans = new CopyOnWriteArrayList<>();
    private long counter;

    PageHistory(Anvil chain, Address site) {
        this.chain = chain;
        this.site = site;
        spans.add(new Span(
                chain.head(), Collections.nCopies(PAGES, 0L), System.nanoTime(), new AtomicLong(Long.MAX_VALUE)));
    }

    void write(int page) {
        List<Long> values = new ArrayList<>(current().values);
        values.set(page, ++counter);
        change(
                current().block + 1,
                values,
                () -> chain.send(
                        site, "write(uint256,uint256)", BigInteger.valueOf(page), BigInteger.valueOf(counter)));
    }

    /** Runs what mines one block and changes no page. */
    void passBlock(Runnable mine) {
        change(current().block + 1, current().values, mine);
    }

    /** Gives an action that orphans every block written from now until it is run. */
    Runnable bookmark() {
        Span fork = current();
        Runnable revert = chain.bookmark();
        return () -> change(fork.block, fork.values, revert);
    }

    long writes() {
        return counter;
    }

    /** Whether the body is not the page's value, three times over, in any block of the height that the response names. */
    boolean isTorn(Reading reading) {
        long block = Long.parseLong(reading.reply.header("Web3-Block-Number"));
        return giving(reading).noneMatch(span -> span.block == block);
    }

    /** For how long the body had been out of date when it was asked for. */
    Duration staleness(Reading reading) {
        long lastTrue = giving(reading)
                .filter(span -> span.from <= reading.received)
                .mapToLong(span -> span.until.get())
                .max()
                .orElseThrow();
        return lastTrue >= reading.sent ? Duration.ZERO : Duration.ofNanos(reading.sent - lastTrue);
    }

    /** Tells one spell of a body's being out of date from another, as when a reorg has brought it back in between. */
    List<Long> versionOf(Reading reading) {
        return List.of((long) reading.page, reading.sent - staleness(reading).toNanos());
    }

    private Stream<Span> giving(Reading reading) {
        String[] parts = reading.reply.text().split(" ", -1);
        boolean whole = parts.length == 4 && parts[0].equals(parts[1]) && parts[0].equals(parts[2]);
        long value = whole ? Long.parseLong(parts[0]) : -1;
        return spans.stream().filter(span -> span.values.get(reading.page) == value);
    }

    private void change(long block, List<Long> values, Runnable action) {
        Span before = current();
        spans.add(new Span(block, values, System.nanoTime(), new AtomicLong(Long.MAX_VALUE)));
        action.run();
        before.until.set(System.nanoTime());
    }

    private Span current() {
        return spans.get(spans.size() - 1);
    }
}
