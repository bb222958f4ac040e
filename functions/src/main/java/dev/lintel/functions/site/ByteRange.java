package dev.lintel.functions.site;

import dev.lintel.protocols.chain.Bytes;
import io.smallrye.mutiny.Multi;
import java.math.BigInteger;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The bytes from {@code first} to {@code last}, both included (RFC 9110, 14.1.2). */
record ByteRange(long first, long last) {
    private static final Pattern SINGLE = Pattern.compile("bytes= *([0-9]*)-([0-9]*) *", Pattern.CASE_INSENSITIVE);

    /** Empty for a header that is to be ignored: a malformed one, or one with several ranges. */
    static Optional<ByteRange> parse(String header, long size) {
        Matcher range = SINGLE.matcher(header);
        if (!range.matches() || (range.group(1).isEmpty() && range.group(2).isEmpty())) {
            return Optional.empty();
        }
        if (range.group(1).isEmpty()) {
            return Optional.of(new ByteRange(Math.max(0, size - number(range.group(2))), size - 1));
        }
        long first = number(range.group(1));
        long last = range.group(2).isEmpty() ? Long.MAX_VALUE : number(range.group(2));
        return last < first ? Optional.empty() : Optional.of(new ByteRange(first, Math.min(last, size - 1)));
    }

    boolean isSatisfiable() {
        return first <= last;
    }

    long length() {
        return last - first + 1;
    }

    /** This range of a body that comes in pieces. Nothing past its end is asked for. */
    Multi<Bytes> of(Multi<Bytes> body) {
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
