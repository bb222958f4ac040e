package dev.lintel.store.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import io.smallrye.mutiny.TimeoutException;
import io.smallrye.mutiny.Uni;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Scripts on a Vert.x client. After a call fails by any fault but its own, calls fail at once until Redis answers a ping, so that
 * no request waits on a Redis that hangs.
 */
public final class RedisScripts implements Scripts {
    private static final Duration PING_INTERVAL = Duration.ofMillis(200);

    private static final Duration REPORT_INTERVAL = Duration.ofMinutes(1);

    /** Redis 6 wraps whatever stops a script in these words, and Redis 7 ends it with the script's line. */
    private static final Pattern OF_A_SCRIPT =
            Pattern.compile("WRONGTYPE|user_script|Error (running|compiling) script");

    /** States of the server that pass, though a script may be what meets them. */
    private static final Pattern OF_THE_SERVER = Pattern.compile(
            "\\b(OOM|LOADING|BUSY|READONLY|MISCONF|NOREPLICAS|MASTERDOWN|CLUSTERDOWN|TRYAGAIN|NOPERM)\\b|cluster is down|non local key|Script killed");

    /** The client names each node of a cluster that it cannot reach by its whole URL. */
    private static final Pattern CREDENTIALS = Pattern.compile("://\\S*@");

    private final Vertx vertx;
    private final Redis redis;
    private final Duration timeout;
    private final Consumer<String> report;
    private final AtomicBoolean down = new AtomicBoolean();
    private final AtomicBoolean pinging = new AtomicBoolean();
    private volatile Instant reportFaultsFrom = Instant.MIN;

    /** {@code report} is given a sentence when Redis is lost, and when it is back. */
    public RedisScripts(Vertx vertx, Redis redis, Duration timeout, Consumer<String> report) {
        this.vertx = vertx;
        this.redis = redis;
        this.timeout = timeout;
        this.report = report;
    }

    @Override
    public Uni<Response> run(Script script, List<String> keys, List<?> arguments) {
        return Uni.createFrom().deferred(() -> {
            if (down.get()) {
                ping();
                throw Problem.UNAVAILABLE.because("Redis is unavailable.");
            }
            return send(request(Command.EVALSHA, script.sha(), keys, arguments))
                    .chain(reply -> reply.failed()
                                    && String.valueOf(reply.cause().getMessage())
                                            .startsWith("NOSCRIPT")
                            ? send(request(Command.EVAL, script.source(), keys, arguments))
                            : Uni.createFrom().item(reply))
                    .map(reply -> {
                        if (reply.failed()) {
                            throw isOfTheScript(reply.cause()) ? fault(reply.cause(), keys) : lost(reply.cause());
                        }
                        return reply.result();
                    });
        });
    }

    private static boolean isOfTheScript(Throwable failure) {
        String message = String.valueOf(failure.getMessage());
        return OF_A_SCRIPT.matcher(message).find()
                && !OF_THE_SERVER.matcher(message).find();
    }

    private LintelException fault(Throwable failure, List<String> keys) {
        String sentence = "A Redis script failed on " + keys.get(0) + ": "
                + Text.quote(String.valueOf(failure.getMessage())
                        .replaceFirst("^ERR Error running script \\(\\S+ \\S+ \\S+\\): ", ""))
                + ".";
        Instant now = Instant.now();
        if (now.isAfter(reportFaultsFrom)) {
            reportFaultsFrom = now.plus(REPORT_INTERVAL);
            report.accept(sentence);
        }
        return Problem.STORE_FAILED.because(sentence);
    }

    private LintelException lost(Throwable failure) {
        if (down.compareAndSet(false, true)) {
            String cause = failure instanceof TimeoutException
                    ? "no answer within " + timeout.toMillis() + " ms"
                    : Text.quote(CREDENTIALS
                            .matcher(String.valueOf(failure.getMessage()))
                            .replaceAll("://"));
            report.accept(
                    "Redis is unavailable (" + cause + "). What needs it is skipped or refused until it is back.");
        }
        return Problem.UNAVAILABLE.because("Redis is unavailable.");
    }

    private void ping() {
        if (pinging.compareAndSet(false, true)) {
            send(Request.cmd(Command.PING))
                    .invoke(reply -> {
                        if (reply.succeeded() && down.compareAndSet(true, false)) {
                            report.accept("Redis is back.");
                        }
                    })
                    .onItem()
                    .delayIt()
                    .by(PING_INTERVAL)
                    .subscribe()
                    .with(done -> pinging.set(false), failure -> pinging.set(false));
        }
    }

    /** A failure comes as a result, so that one which crosses a timeout or a cancellation ends here. */
    private Uni<AsyncResult<Response>> send(Request request) {
        return Uni.createFrom().emitter(emitter -> {
            Countdown countdown = Countdown.start(
                    vertx, timeout, () -> emitter.complete(Future.failedFuture(new TimeoutException())));
            emitter.onTermination(countdown::cancel);
            redis.send(request).onComplete(emitter::complete);
        });
    }

    private static Request request(Command command, String script, List<String> keys, List<?> arguments) {
        Request request = Request.cmd(command).arg(script).arg(keys.size());
        keys.forEach(request::arg);
        arguments.forEach(argument -> request.arg(
                argument instanceof Bytes bytes
                        ? arrayOf(bytes)
                        : argument.toString().getBytes(UTF_8)));
        return request;
    }

    /** The client only reads it, so a body that fills its array is not copied. */
    @SuppressWarnings("ByteBufferBackingArray")
    private static byte[] arrayOf(Bytes bytes) {
        byte[] backing = bytes.view().array();
        return backing.length == bytes.size() ? backing : bytes.toArray();
    }
}
