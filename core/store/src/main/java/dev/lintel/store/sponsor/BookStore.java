package dev.lintel.store.sponsor;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.sponsor.SignedOperation;
import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keeps each chain's {@link Books}. A write names the version that it read, so of two writers one wins. */
public final class BookStore {
    private static final Script READ = Script.of(BookStore.class, "read.lua");
    private static final Script WRITE = Script.of(BookStore.class, "write.lua");
    private static final Script OPERATION = Script.of(BookStore.class, "operation.lua");

    private final Scripts redis;

    /** Books are read many times for each time that they change. */
    private final Map<ChainId, Map.Entry<String, Books>> lastRead = new ConcurrentHashMap<>();

    /** {@code now} is by Redis's clock, so that all instances agree on the day. */
    public record Stored(ChainId chain, Books books, long version, Instant now) {}

    public BookStore(Scripts redis) {
        this.redis = redis;
    }

    public Uni<Stored> read(ChainId chain) {
        return redis.run(READ, keysOf(chain), List.of())
                .map(reply -> new Stored(
                        chain,
                        Scripts.optional(reply.get(0))
                                .map(json -> parse(chain, json))
                                .orElse(Books.EMPTY),
                        reply.get(1).toLong(),
                        Instant.ofEpochMilli(reply.get(2).toLong())));
    }

    /** Says whether this writer won. */
    public Uni<Boolean> write(Stored read, Books next) {
        return write(read, next, "", "");
    }

    /** The same for books whose last payment is new. Its operation is kept for as long as it is, to be sent again. */
    public Uni<Boolean> open(Stored read, Books next, SignedOperation operation) {
        return write(read, next, fieldOf(next.payments().get(next.payments().size() - 1)), Json.write(operation));
    }

    /** Fails if another instance has closed the payment meanwhile. */
    public Uni<SignedOperation> operation(ChainId chain, Payment payment) {
        return redis.run(OPERATION, keysOf(chain), List.of(fieldOf(payment)))
                .map(reply -> Json.read(
                        Scripts.optional(reply).orElseThrow(() -> Problem.CONFLICT.because("The payment is closed.")),
                        SignedOperation.class));
    }

    private Uni<Boolean> write(Stored read, Books next, String opened, String operation) {
        Set<String> kept = next.payments().stream().map(BookStore::fieldOf).collect(Collectors.toSet());
        return redis.run(
                        WRITE,
                        keysOf(read.chain),
                        Stream.concat(
                                        Stream.of(read.version, Json.write(next), opened, operation),
                                        read.books.payments().stream()
                                                .map(BookStore::fieldOf)
                                                .filter(field -> !kept.contains(field)))
                                .toList())
                .map(reply -> reply.toLong() == 1);
    }

    private Books parse(ChainId chain, String json) {
        return lastRead.compute(
                        chain,
                        (same, last) -> last != null && last.getKey().equals(json)
                                ? last
                                : Map.entry(json, Json.read(json, Books.class)))
                .getValue();
    }

    private static String fieldOf(Payment payment) {
        return payment.payer() + ":" + payment.nonce();
    }

    private static List<String> keysOf(ChainId chain) {
        return List.of(Keys.sponsor(chain));
    }
}
