package dev.lintel.tests.simulation;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.functions.cache.Answer;
import dev.lintel.functions.cache.BodyLimits;
import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.cache.ChainViews;
import dev.lintel.functions.cache.Fills;
import dev.lintel.functions.cache.MemoryTier;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.cache.PageKeeper;
import dev.lintel.functions.cache.StateTies;
import dev.lintel.pipeline.follow.Follower;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.web3url.Web3Protocol;
import dev.lintel.service.polling.PollSchedule;
import dev.lintel.store.cache.AuditStore;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.cache.SharedFingerprints;
import dev.lintel.store.follow.RequestedChains;
import dev.lintel.store.redis.Script;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Rig;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Random;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One run. It throws {@link Violation} at the first response that breaks the freshness promise. */
final class Simulation {
    private static final Duration MAX_STALENESS = Duration.ofSeconds(5);
    private static final Map<String, Script> SCRIPTS = new HashMap<>();

    static final class Violation extends RuntimeException {
        Violation(String what) {
            super(what);
        }
    }

    int responses;
    int hits;

    /** Those of a page without events, at another block than it was read at. */
    int hitsByState;

    private final OwnRedis redis;
    private final Without without;
    private final Random random;
    private final ModelChain chain;
    private final Chains chains;
    private final ModelPipeline pipeline;
    final ModelAudits audits;
    private final Freshness freshness;

    /** When the page that announces nothing was read, in order. */
    private final NavigableSet<Instant> silentReads = new TreeSet<>();

    private final List<Instance> instances;

    /** Each block that has been the head, and until when. */
    private final Map<ModelChain.Block, Instant> headUntil = new HashMap<>();

    private final List<Runnable> unchecked = new ArrayList<>();
    private Instant now = Instant.parse("2030-01-01T00:00:00Z");
    private boolean followerStalled;
    private boolean consumerStalled;

    private record Instance(Web3Protocol web3, PageCache cache) {}

    Simulation(OwnRedis redis, Without without, long seed) {
        this.redis = redis;
        this.without = without;
        this.random = new Random(seed);
        redis.send(Command.FLUSHALL);
        pass(0);
        // Half of the seeds have a sound node.
        chain = new ModelChain(
                without, List.of(ModelState.Kind.values()).get(seed % 2 == 0 ? 0 : 1 + (int) (seed / 2 % 3)));
        chains = new Chains(Map.of(ModelChain.ID, chain));
        freshness = new Freshness(without == Without.LEASE ? Duration.ofDays(1) : MAX_STALENESS, Duration.ofDays(1));
        audits = new ModelAudits(chain, chains, this::runScript, freshness, unchecked::add);
        pipeline = new ModelPipeline(chain, this::runScript, without, () -> {
            audit();
            audits.forget();
        });
        instances = new ArrayList<>(List.of(newInstance(), newInstance()));
    }

    void run(int steps) {
        for (int i = 0; i < steps; i++) {
            step();
            check();
        }
        settle();
    }

    /**
     * Runs with no fault. The follower asks when the real schedule says so, Kafka takes up to half a second, and blocks keep
     * time but for some that come early.
     *
     * @param promise how old a response may be
     */
    void runWell(Duration length, Duration promise) {
        PollSchedule schedule = new PollSchedule(Duration.ofMillis(500), MAX_STALENESS);
        int beat = pick(List.of(250, 2000, 12_000));
        settle();
        Instant start = now;
        silentReads.clear();
        Instant nextPoll = now;
        Instant nextBlock = now;
        Instant lastBeat = now;
        long beats = 0;
        Deque<Instant> arrivals = new ArrayDeque<>();
        while (now.isBefore(start.plus(length))) {
            pass(50);
            boolean onTheBeat = !now.isBefore(nextBlock);
            if (onTheBeat || random.nextInt(60) == 0) {
                mine(1);
            }
            if (onTheBeat) {
                lastBeat = now;
                beats++;
                nextBlock = now.plusMillis(beat);
            }
            if (!now.isBefore(nextPoll)) {
                follow();
                schedule.saw(beats, lastBeat, now.toEpochMilli(), true);
                nextPoll = now.plus(schedule.pause(true, false));
                arrivals.add(now.plusMillis(random.nextInt(500)));
            }
            while (!arrivals.isEmpty() && !now.isBefore(arrivals.peek())) {
                arrivals.remove();
                consume();
            }
            if (now.toEpochMilli() / 50 % 4 == 0) {
                audit();
            }
            ModelChain.Page page = pick(ModelChain.PAGES);
            if (!page.isSilent()) {
                read(pick(instances), page, now.minus(promise));
            } else if (random.nextInt(8) == 0) {
                // It must be as new as at its last read that is five seconds ago.
                read(pick(instances), page, requireNonNullElse(silentReads.floor(now.minusSeconds(5)), Instant.MIN));
                silentReads.add(now);
            }
            answerAllCalls();
            check();
        }
    }

    private void step() {
        int roll = random.nextInt(200);
        if (roll < 45) {
            ModelChain.Page page = pick(ModelChain.PAGES);
            read(pick(instances), page, page.isSilent() ? Instant.MIN : now.minus(MAX_STALENESS));
        } else if (roll < 50) {
            audit();
        } else if (roll < 85) {
            answerOneCall();
        } else if (roll < 110) {
            follow();
        } else if (roll < 150) {
            consume();
        } else if (roll < 172) {
            pass(random.nextInt(random.nextInt(8) == 0 ? 4000 : 300));
        } else if (roll < 186) {
            onChain(() -> mine(1));
        } else if (roll < 189) {
            onChain(() -> chain.orphan(1 + random.nextInt(random.nextInt(6) == 0 ? 9 : 3)));
            onChain(() -> mine(random.nextInt(4)));
        } else if (roll < 197) {
            fault();
        } else {
            settle();
        }
    }

    private void fault() {
        switch (random.nextInt(9)) {
            case 0 -> pipeline.redeliver(1 + random.nextInt(10));
            case 1 -> pipeline.loseRecord();
            case 2 -> pipeline.crashWhileSending(random.nextBoolean());
            case 3 -> instances.set(random.nextInt(instances.size()), newInstance());
            case 4 -> followerStalled = !followerStalled;
            case 5, 6 -> consumerStalled = !consumerStalled;
            case 7 -> onChain(() -> mine(random.nextInt(16)));
            default -> evict();
        }
    }

    /** Any key but the follower's durable ones, the chain's state included. */
    private void evict() {
        List<String> keys = redis.keys("lintel:*").stream()
                .filter(key -> !key.endsWith(":cursor") && !key.endsWith(":trail"))
                .toList();
        if (!keys.isEmpty()) {
            String key = pick(keys);
            redis.send(Command.DEL, key);
            if (key.endsWith(":announced") || key.endsWith(":outbox")) {
                audit();
                audits.forget();
            }
        }
    }

    /** Once all is well again, every instance must serve exactly the head's state, and do so from its cache. */
    private void settle() {
        followerStalled = false;
        consumerStalled = false;
        renewLease();
        readEverywhere(page -> page.isSilent() ? Instant.MIN : now);
        // A use of a page may be reported two seconds late, and its audit be due a second after that.
        for (int round = 0; round < 2; round++) {
            renewLease();
            ModelChain.PAGES.stream()
                    .filter(ModelChain.Page::isSilent)
                    .forEach(page -> read(pick(instances), page, Instant.MIN));
            audit();
            answerAllCalls();
        }
        pass(400);
        readEverywhere(page -> now);
        audit();
        audits.requireOrphansRetracted();
    }

    private void renewLease() {
        for (int poll = 0; poll < 4; poll++) {
            while (pipeline.follow() == Follower.Outcome.BEHIND) {
                pass(1);
            }
            while (pipeline.consume()) {
                answerOneCall();
            }
            pass(400);
        }
    }

    private void readEverywhere(Function<ModelChain.Page, Instant> oldestAllowed) {
        for (Instance instance : instances) {
            for (ModelChain.Page page : ModelChain.PAGES) {
                read(instance, page, oldestAllowed.apply(page));
                answerAllCalls();
                check();
            }
        }
    }

    private void audit() {
        if (without != Without.AUDITS) {
            audits.startDue();
        }
    }

    private void read(Instance instance, ModelChain.Page page, Instant oldestAllowed) {
        instance.web3
                .locate(instance.web3.parse("web3://" + ModelChain.SITE + ":" + ModelChain.ID + page.path()))
                .chain(source -> instance.cache.get(source, new PageCache.Reader(() -> {}, any -> true, anySize -> {})))
                .subscribe()
                .with(
                        answer -> unchecked.add(() -> verify(page, (Answer.Whole) answer, oldestAllowed)),
                        failure -> unchecked.add(() -> {
                            throw new AssertionError("a read failed", failure);
                        }));
    }

    private void verify(ModelChain.Page page, Answer.Whole answer, Instant oldestAllowed) {
        responses++;
        hits += answer.status() == CacheStatus.HIT ? 1 : 0;
        hitsByState += answer.status() == CacheStatus.HIT
                        && page.cacheControl().isEmpty()
                        && oldestAllowed.equals(now)
                        && answer.page().blockNumber() < chain.head().header().number()
                ? 1
                : 0;
        Predicate<ModelChain.Block> gives =
                block -> answer.page().body().text().equals((block.values().get(page) + " ").repeat(2));
        String what = page.path() + " was " + Text.quote(answer.page().body().text()) + " (" + answer.status() + ") at "
                + now;
        if (chain.everMined.values().stream()
                .filter(gives)
                .noneMatch(block -> block.header().number() == answer.page().blockNumber())) {
            throw new Violation("torn: " + what);
        }
        Stream<ModelChain.Block> recent = headUntil.entrySet().stream()
                .filter(head -> !head.getValue().isBefore(oldestAllowed))
                .map(Map.Entry::getKey);
        if (Stream.concat(Stream.of(chain.head()), recent).noneMatch(gives)) {
            throw new Violation("stale: " + what);
        }
    }

    private void check() {
        unchecked.forEach(Runnable::run);
        unchecked.clear();
    }

    private void mine(int blocks) {
        for (int i = 0; i < blocks; i++) {
            onChain(random.nextInt(3) == 0 ? chain::mineEmpty : () -> chain.mineChange(random));
        }
    }

    private void onChain(Runnable change) {
        headUntil.put(chain.head(), now);
        change.run();
    }

    private void follow() {
        if (!followerStalled) {
            pass(1);
            pipeline.follow();
        }
    }

    private void consume() {
        if (!consumerStalled) {
            pipeline.consume();
        }
    }

    private void answerOneCall() {
        if (!chain.waitingCalls.isEmpty()) {
            chain.waitingCalls.remove(random.nextInt(chain.waitingCalls.size())).run();
        }
    }

    private void answerAllCalls() {
        while (!chain.waitingCalls.isEmpty()) {
            answerOneCall();
        }
    }

    private void pass(int millis) {
        now = now.plusMillis(millis);
        redis.send(Command.MSET, "clock:seconds", now.getEpochSecond(), "clock:micros", now.getNano() / 1000);
    }

    private Instance newInstance() {
        InstantSource clock = without == Without.MEMORY_RECHECK ? InstantSource.fixed(now) : () -> now;
        PageStore store = new PageStore(this::runScript);
        MemoryTier memory = new MemoryTier(1 << 20);
        StateTies ties = new StateTies(
                source -> chains.node(source.id().chain()),
                new SharedFingerprints.Factory(this::runScript),
                Runnable::run);
        Fills fills = new Fills(
                chains,
                new PageKeeper(store, new AuditStore(this::runScript), memory, ties, freshness),
                freshness,
                new BodyLimits(1024, 1024),
                clock);
        return new Instance(
                new Web3Protocol(chains, null, ReadLimits.DEFAULT, Duration.ofDays(1)),
                new PageCache(
                        new ChainViews(store, new RequestedChains(this::runScript), clock),
                        memory,
                        fills,
                        ties,
                        freshness));
    }

    /** Runs a script to its end at once, on the simulation's clock. Nothing else is concurrent, so a seed fixes the run. */
    private Uni<Response> runScript(Script script, List<String> keys, List<?> arguments) {
        Script changed = SCRIPTS.computeIfAbsent(
                without + script.source(),
                key -> new Script(without.apply(script.source())
                        .replace("redis.call('TIME')", "redis.call('MGET', 'clock:seconds', 'clock:micros')")));
        return Uni.createFrom().item(() -> Rig.join(redis.scripts().run(changed, keys, arguments)));
    }

    private <T> T pick(List<T> among) {
        return among.get(random.nextInt(among.size()));
    }
}
