package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.PathPattern;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Invalidations;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import dev.lintel.tests.benchmarks.Figures.Target;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Rig;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Times the store's own clearing of one site's pages. */
@Order(3)
class ClearingBenchmark {
    private static final Site SITE = new Site(ChainId.MAINNET, Anvil.OWNER);

    private final OwnRedis redis = new OwnRedis();
    private final PageStore store = new PageStore(redis.scripts());
    private final Invalidations invalidations = new Invalidations(redis.scripts());
    private double longestMillis;

    @Test
    void measure() {
        try (redis) {
            List<Double> few = millisWith(10_000);
            List<Double> many = millisWith(100_000);
            IntStream.range(0, 2)
                    .forEach(i -> Figures.ratio(
                            "Clearing " + (i == 0 ? "one path" : "a site") + " among 100,000 pages",
                            "%.3f ms".formatted(many.get(i)),
                            "among 10,000: %.3f ms".formatted(few.get(i)),
                            many.get(i) / few.get(i),
                            Target.atMost(1.5)));
            Figures.note("The longest that a clearing held Redis", "%.1f ms".formatted(longestMillis));
        }
    }

    /** The medians for one path and for the whole site. The pages stay in Redis, and each clearing finds live marks. */
    private List<Double> millisWith(int pages) {
        Rig.join(Multi.createFrom()
                .range(0, pages)
                .onItem()
                .transformToUni(this::store)
                .merge(64)
                .collect()
                .last());
        assertThat(redis.send(Command.DBSIZE).toInteger()).isGreaterThanOrEqualTo(pages);
        redis.send(Command.CONFIG, "SET", "slowlog-log-slower-than", "0");
        List<Double> medians = Stream.<IntFunction<String>>of(page -> "/" + page, page -> "*")
                .map(path -> Measures.percentile(
                        IntStream.range(0, 2000)
                                .mapToObj(page -> clear(page, path.apply(page)))
                                .toList(),
                        50))
                .toList();
        redis.send(Command.CONFIG, "SET", "slowlog-log-slower-than", "-1");
        return medians;
    }

    private double clear(int page, String path) {
        Rig.join(store(page));
        double took = Measures.millisOf(() -> Rig.join(
                invalidations.purge(SITE, List.of(PathPattern.parse(path).orElseThrow()))));
        longestMillis = Math.max(
                longestMillis,
                redis.send(Command.SLOWLOG, "GET", 1).get(0).get(2).toLong() / 1000.0);
        return took;
    }

    private Uni<?> store(int index) {
        Page page = new Page(1, 200, Headers.NONE, Bytes.utf8("page"), 4, "digest");
        Reuse reuse = new Reuse(
                Reuse.Kind.UNTIL_CLEARED,
                Duration.ZERO,
                Duration.ZERO,
                Set.of(new Dependency(SITE.contract(), new CachePath("/" + index))));
        return store.state(SITE.chain())
                .chain(state -> store.put(
                        new PageKey(SITE, "/" + index),
                        new Entry(page, reuse, state.version(), new BlockRef(1, Bytes.EMPTY.sha256()), state.now()),
                        Duration.ofHours(1)))
                .invoke(stored -> assertThat(stored).isPresent());
    }
}
