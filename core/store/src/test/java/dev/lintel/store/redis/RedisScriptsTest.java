package dev.lintel.store.redis;

import static dev.lintel.store.redis.TestRedis.join;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.store.cache.PageStore;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedisScriptsTest {
    private final Vertx oneLoop = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));

    @AfterEach
    void stop() {
        oneLoop.close();
    }

    @BeforeEach
    void empty() {
        TestRedis.send(Command.FLUSHALL);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "return redis.call('HGET', KEYS[1], 'x')",
                "return nil + 1",
                "return cjson.decode('{')",
                "not lua"
            })
    void aScriptsOwnFaultIsNoOutage(String lua) {
        Scripts scripts = TestRedis.scripts();
        TestRedis.send(Command.SET, "text", "1");

        assertThatThrownBy(() -> join(scripts.run(new Script(lua), List.of("text"), List.of())))
                .matches(LintelException.of(Problem.STORE_FAILED));
        assertThat(join(scripts.run(new Script("return 7"), List.of("text"), List.of()))
                        .toLong())
                .isEqualTo(7);
    }

    @Test
    void aPauseOfOurOwnIsNotTakenForAnOutage() {
        Duration timeout = Duration.ofSeconds(2);
        Uni<Response> call = TestRedis.scripts(oneLoop, timeout).run(new Script("return 7"), List.of("any"), List.of());
        CompletableFuture<Response> reply = new CompletableFuture<>();

        oneLoop.runOnContext(turn -> {
            oneLoop.runOnContext(next -> block(timeout.plusMillis(200)));
            call.subscribe().with(reply::complete, reply::completeExceptionally);
        });

        assertThat(reply.join().toLong()).isEqualTo(7);
    }

    @Test
    void aRedisThatIsSilentIsAnOutage() {
        Scripts scripts = TestRedis.scripts(oneLoop, Duration.ofMillis(50));
        TestRedis.send(Command.CLIENT, "PAUSE", TestRedis.PATIENCE.toMillis(), "WRITE");
        try {
            assertThatThrownBy(() -> join(scripts.run(new Script("return 7"), List.of("any"), List.of())))
                    .matches(LintelException.of(Problem.UNAVAILABLE));
        } finally {
            TestRedis.send(Command.CLIENT, "UNPAUSE");
        }
    }

    @ParameterizedTest
    @CsvSource({"maxmemory, 1, 268435456", "min-replicas-to-write, 1, 0"})
    void aServerThatTakesNoWriteIsAnOutageEvenInsideAScript(String setting, String refusing, String usual) {
        TestRedis.send(Command.CONFIG, "SET", setting, refusing);
        try {
            assertThatThrownBy(() -> join(new PageStore(TestRedis.scripts()).state(ChainId.MAINNET)))
                    .matches(LintelException.of(Problem.UNAVAILABLE));
        } finally {
            TestRedis.send(Command.CONFIG, "SET", setting, usual);
        }
    }

    private static void block(Duration length) {
        try {
            Thread.sleep(length.toMillis());
        } catch (InterruptedException stop) {
            Thread.currentThread().interrupt();
        }
    }
}
