package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Bytes;
import io.smallrye.mutiny.Multi;
import java.math.BigInteger;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The bytes, or the chunks, from {@code first} to {@code last}, both included (RFC 9110, 14.1.2). */
public record Range(long first, long last) {
    private static final Pattern SINGLE = Pattern.compile("([A-Za-z]+)= *([0-9]{0,40})-([0-9]{0,40}) *");

    /** Empty for a header that is to be ignored: a malformed one, one in another unit, or one with several ranges. */
    public static Optional<Range> parse(String unit, String header, long size) {
        Matcher range = SINGLE.matcher(header);
        if (!range.matches()
                || !range.group(1).equalsIgnoreCase(unit)
                || (range.group(2).isEmpty() && range.group(3).isEmpty())) {
            return Optional.empty();
        }
        if (range.group(2).isEmpty()) {
            return Optional.of(new Range(Math.max(0, size - number(range.group(3))), size - 1));
        }
        long first = number(range.group(2));
        long last = range.group(3).isEmpty() ? Long.MAX_VALUE : number(range.group(3));
        return last < first ? Optional.empty() : Optional.of(new Range(first, Math.min(last, size - 1)));
    }

    public boolean isSatisfiable() {
        return first <= last;
    }

    public long length() {
        return last - first + 1;
    }

    /** These bytes of a body that comes in pieces. It stops at the first piece past them. */
    public Multi<Bytes> of(Multi<Bytes> body) {
        return Multi.createFrom().deferred(() -> {
            AtomicLong position = new AtomicLong();
            return body.select().first(piece -> position.get() <= last).map(piece -> {
                long start = position.getAndAdd(piece.size());
                int from = (int) Math.min(piece.size(), Math.max(0, first - start));
                return piece.slice(from, (int) Math.min(piece.size(), last + 1 - start));
            });
        });
    }

    private static long number(String digits) {
        return new BigInteger(digits).min(BigInteger.valueOf(Long.MAX_VALUE)).longValue();
    }
}
