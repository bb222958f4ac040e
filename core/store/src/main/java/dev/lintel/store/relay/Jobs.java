package dev.lintel.store.relay;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.schemas.JobStatus;
import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps jobs. Each write names the version that it read, so of two writers one wins. */
public final class Jobs {
    private static final Script SAVE = Script.of(Jobs.class, "keys.lua", Script.SHARES, "save.lua");
    private static final Script CLAIM = script("claim.lua");
    private static final Script GET = script("get.lua");
    private static final Script SIGNED = script("signed.lua");
    private static final Script NEXT_NONCE = script("next-nonce.lua");
    private static final Script LIST = script("list.lua");

    private static final long NO_ROOM = -1;
    private static final long OVER_SHARE = -2;

    private final Scripts redis;
    private final long backlog;
    private final int history;

    /** A job that has never been stored is at version 0. */
    public record Stored(Job job, long version) {}

    /** {@code position} is a cursor for the list. */
    public record Listed(long position, Job job) {}

    /** What {@code save.lua} takes. A job with no {@code dueIn} is closed. */
    private record Order(
            String id,
            long version,
            String chain,
            String sender,
            String client,
            @Nullable Long nextNonce,
            @Nullable Long dueIn,
            long backlog,
            int history) {}

    /**
     * Sets the bounds of what is kept.
     *
     * @param backlog the bytes of all open jobs together
     * @param history the transactions of all closed jobs together
     */
    public Jobs(Scripts redis, long backlog, int history) {
        this.redis = redis;
        this.backlog = backlog;
        this.history = history;
    }

    /** Stores a new or reopened job with its transactions, within the shares of its sender and of a client. Says whether this writer won. */
    public Uni<Boolean> open(Stored stored, List<Bytes> signed, String client) {
        return save(stored, 0L, signed, Keys.client(client));
    }

    /** With no time for the next look, the job is closed. Says whether this writer won. */
    public Uni<Boolean> save(Stored stored, Optional<Duration> dueIn) {
        return save(stored, dueIn.map(Duration::toMillis).orElse(null), List.of(), "");
    }

    public Uni<Optional<Stored>> get(String id) {
        return run(GET, List.of(id))
                .map(reply -> Optional.of(reply).filter(it -> it.size() > 0).map(Jobs::stored));
    }

    public Uni<List<Stored>> claim(int most, Duration lease) {
        return run(CLAIM, List.of(most, lease.toMillis()))
                .map(reply -> reply.stream().map(Jobs::stored).toList());
    }

    /** Fails if another instance has closed the job meanwhile. */
    public Uni<Bytes> signed(String id, int index) {
        return run(SIGNED, List.of(id, index)).map(reply -> {
            if (reply.size() == 0) {
                throw Problem.CONFLICT.because("The job is closed.");
            }
            return Bytes.wrap(reply.get(0).toBytes());
        });
    }

    /** Empty for a job that is not stored. */
    public Uni<Optional<JobStatus>> status(String id) {
        return get(id).map(found -> found.map(stored -> stored.job.status()));
    }

    /** The nonce after the sender's pending jobs that follow on from a given one. The node may not have seen those yet. */
    public Uni<Long> nextNonce(ChainId chain, Address sender, long from) {
        return run(NEXT_NONCE, List.of(chain + ":" + sender, from)).map(Response::toLong);
    }

    /** Newest first. */
    public Uni<List<Listed>> list(ChainId chain, long before, int limit) {
        return run(LIST, List.of(chain, before, limit))
                .map(reply -> reply.stream()
                        .map(row -> new Listed(row.get(0).toLong(), stored(row.get(1)).job))
                        .toList());
    }

    private Uni<Boolean> save(Stored stored, @Nullable Long dueIn, List<Bytes> signed, String client) {
        Job job = stored.job;
        Order order = new Order(
                job.id(),
                stored.version,
                job.chain().toString(),
                job.chain() + ":" + job.from(),
                client,
                job.status() == JobStatus.PENDING && !job.hasSponsor()
                        ? job.last().nonce() + 1
                        : null,
                dueIn,
                backlog,
                history);
        return run(
                        SAVE,
                        Stream.concat(Stream.of(Json.write(order), Json.write(job)), signed.stream())
                                .toList())
                .map(reply -> {
                    if (reply.toLong() == OVER_SHARE) {
                        throw Problem.TOO_MANY_REQUESTS.because(
                                "The sender " + job.from()
                                        + ", or this client, holds its share of the relay's unfinished jobs. Wait for some to be final.",
                                Duration.ofMinutes(1));
                    }
                    if (reply.toLong() == NO_ROOM) {
                        throw Problem.UNAVAILABLE.because(
                                "The relay holds its limit of " + backlog + " bytes of unfinished jobs.",
                                Duration.ofMinutes(1));
                    }
                    return reply.toLong() == 1;
                });
    }

    private Uni<Response> run(Script script, List<?> arguments) {
        return redis.run(
                script,
                List.of(Keys.RELAY + "due"),
                Stream.concat(Stream.of(Keys.RELAY), arguments.stream()).toList());
    }

    private static Stored stored(Response row) {
        return new Stored(
                Json.read(row.get(0).toString(), Job.class), row.get(1).toLong());
    }

    private static Script script(String file) {
        return Script.of(Jobs.class, "keys.lua", file);
    }
}
