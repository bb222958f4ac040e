package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.schemas.Topics;
import dev.lintel.store.cache.HeadNews;
import dev.lintel.store.redis.Keys;
import dev.lintel.tests.rig.Cluster;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.MostlyWaits;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.Schemas;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@MostlyWaits
class OutageTest {
    private static final String REGISTRY = "0x" + "e".repeat(40);
    private static final Cluster CLUSTER = new Cluster("LINTEL_CACHE_NAME_AGE=1s", "--ens", "31337=" + REGISTRY);

    private final Pages pages = Pages.deploy(CLUSTER.chain).set("/", "old", Pages.EVENTS);
    private final Site site = pages.site();
    private final Lintel gateway = CLUSTER.gateways.get(0);

    @BeforeEach
    void fillBoth() {
        CLUSTER.level();
        CLUSTER.gateways.forEach(each -> each.awaitHit(site, "/", "old"));
    }

    @AfterEach
    void behave() {
        CLUSTER.proxies.forEach(RpcProxy::behave);
    }

    @AfterAll
    static void stop() {
        CLUSTER.close();
    }

    @Test
    void instancesShareWhatEitherHasReadAndAPurgeReachesBoth() {
        pages.set("/", "new", Pages.EVENTS);
        CLUSTER.level();

        gateway.post(
                "/v1/cache/purge",
                "{\"chainId\":31337,\"contract\":\"" + pages.address() + "\",\"paths\":[\"/\"]}",
                gateway.authorization());

        assertThat(CLUSTER.gateways.get(1).get(site, "/")).hasToString("200 lintel; fwd=stale 'new'");
        assertThat(gateway.get(site, "/")).hasToString("200 lintel; hit 'new'");
    }

    @Test
    void withoutRedisPagesAreUncachedAndRightAndCachingResumes() {
        CLUSTER.redis.close();
        assertServedUncachedAndRight();
        CLUSTER.redis.start();

        CLUSTER.gateways.forEach(each -> each.awaitHit(site, "/", "newer"));
    }

    @Test
    void withoutKafkaPagesAreUncachedAndRightAndCachingResumes() {
        CLUSTER.kafka.close();
        assertServedUncachedAndRight();
        CLUSTER.kafka.start();

        CLUSTER.gateways.forEach(each -> each.awaitHit(site, "/", "newer"));
    }

    @Test
    void aGatewayThatStartsWithoutKafkaServesPagesAndCachesOnceItIsThere() {
        CLUSTER.gateways.forEach(Lintel::close);
        CLUSTER.kafka.close();
        pages.put("/", "new", Pages.EVENTS);
        gateway.start();

        Rig.eventually()
                .ignoreExceptions()
                .until(() -> gateway.get(site, "/").text().equals("new"));
        assertThat(gateway.ready().get(site, "/")).matches(reply -> !reply.isHit());
        CLUSTER.kafka.start();
        gateway.awaitHit(site, "/", "new");

        CLUSTER.gateways.get(1).start().ready();
    }

    @Test
    void withoutTheNodeOnlyASiteThatAllowsItIsServedStale() {
        pages.set("/lenient", "stored", "Cache-Control: evm-events, stale-if-error=3600");
        CLUSTER.chain.send(
                CLUSTER.chain.place("Registry", REGISTRY),
                "register(bytes32,address,string,address)",
                DomainName.parse("site.eth").node(),
                pages.address(),
                "",
                Address.ZERO);
        gateway.level(CLUSTER.chain).awaitHit(site, "/lenient", "stored");
        assertThat(gateway.api("/site.eth:31337/lenient")).matches(Reply::isHit);

        CLUSTER.proxies.forEach(proxy -> proxy.answerHttp(500));

        assertThat(Rig.eventually()
                        .until(() -> gateway.get(site, "/"), reply -> !reply.isHit())
                        .status())
                .isEqualTo(502);
        assertThat(gateway.get(site, "/lenient")).hasToString("200 lintel; fwd=stale; detail=stale-if-error 'stored'");
        assertThat(gateway.api("/site.eth:31337/lenient").text())
                .as("by a name that has expired")
                .isEqualTo("stored");
        assertThat(gateway.api("/site.eth:31337/").status()).isEqualTo(502);
        assertThat(gateway.api("/q/health/ready").json().findPath("31337").asText())
                .isEqualTo("unreachable");
    }

    @Test
    void aReorgBringsBackThePageFromBeforeIt() {
        Runnable reorg = CLUSTER.chain.bookmark();
        pages.put("/", "orphaned", Pages.EVENTS);
        pages.set("/made-silently", "orphaned", Pages.EVENTS);
        gateway.awaitHit(site, "/", "orphaned");
        gateway.awaitHit(site, "/made-silently", "orphaned");

        reorg.run();
        CLUSTER.chain.mine(2);
        CLUSTER.level();

        assertThat(gateway.get(site, "/").text()).isEqualTo("old");
        assertThat(gateway.get(site, "/made-silently").status()).isEqualTo(404);
    }

    @Test
    void oneInstanceFollowsAndTheOtherTakesOver() {
        Lintel follower = CLUSTER.follower();
        Lintel other = CLUSTER.gateways.get(1 - CLUSTER.gateways.indexOf(follower));
        pages.set("/kept", "kept", Pages.EVENTS);
        other.level(CLUSTER.chain).awaitHit(site, "/kept", "kept");

        follower.close();
        long start = System.nanoTime();
        pages.put("/", "new", Pages.EVENTS);
        other.awaitHit(site, "/", "new");

        System.out.printf(
                "Caching again %.1f s after the following instance was killed%n", (System.nanoTime() - start) / 1e9);
        assertThat(CLUSTER.follower()).isSameAs(other);
        assertThat(other.get(site, "/kept"))
                .as("a page from before the takeover")
                .matches(Reply::isHit);
        follower.start();
    }

    @Test
    void aRecordThatCannotBeDecodedGoesToTheDeadLettersAndBlocksNothing() {
        dropDeadLetters();
        List<String> garbage = List.of(
                "not json",
                "{}",
                "{\"id\":\"1\",\"type\":\"%s\",\"dataschema\":\"urn:lintel:schema:%<s:1\",\"data\":{\"chainId\":31337}}");
        try (var producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", CLUSTER.kafka.address()), new StringSerializer(), new StringSerializer())) {
            for (String value : garbage) {
                Rig.unchecked(() -> producer.send(
                                new ProducerRecord<>(Topics.BLOCKS, "31337", value.formatted("chain.observed")))
                        .get());
                Rig.unchecked(() -> producer.send(
                                new ProducerRecord<>(Topics.EVENTS, "31337", value.formatted("chain.advanced")))
                        .get());
            }
        }

        pages.put("/", "new", Pages.EVENTS);

        gateway.awaitHit(site, "/", "new");
        assertThat(recordsOf(Topics.DEAD_LETTERS))
                .hasSize(6)
                .allMatch(record -> record.headers().lastHeader("dead-letter-reason") != null)
                .extracting(ConsumerRecord::value)
                .contains("not json", "{}");

        JsonNode list = deadLetters("GET", "?limit=2").json();
        assertThat(list.get("waiting").asInt()).isEqualTo(6);
        assertThat(list.get("letters")).hasSize(2);
        assertThat(deadLetters("DELETE", "?through=" + list.at("/letters/1/id").asText())
                        .text())
                .isEqualTo("{\"dropped\":2}");
        assertThat(deadLetters("GET", "").json().get("waiting").asInt()).isEqualTo(4);
        deadLetters("DELETE", "?through=" + list.at("/letters/1/id").asText()).assertProblem(404, "No dead letter");
        deadLetters("POST", "/resend").assertProblem(400, "through is missing");
        gateway.api("/q/dead-letters").assertProblem(401, "operator's token");
    }

    @Test
    void aRecordThatRedisRefusesBlocksNothingAndCanBeSentAgain() {
        dropDeadLetters();
        double counted = deadLettersCounted();
        String feed = "/v1/feeds/invalidations?contract=" + pages.address();
        CLUSTER.redis.send(Command.DEL, Keys.FEED);
        CLUSTER.redis.send(Command.SET, Keys.FEED, "not a stream");

        pages.put("/", "new", Pages.EVENTS);
        gateway.awaitHit(site, "/", "new");
        JsonNode letter =
                Rig.eventually().until(() -> deadLetters("GET", "").json().at("/letters/0"), JsonNode::isObject);
        CLUSTER.redis.send(Command.DEL, Keys.FEED);

        assertThat(letter.get("topic").asText()).isEqualTo(Topics.EVENTS);
        assertThat(letter.get("reason").asText()).contains("WRONGTYPE");
        assertThat(deadLettersCounted()).isEqualTo(counted + 1);
        assertThat(deadLetters("POST", "/resend?through=" + letter.get("id").asText())
                        .text())
                .isEqualTo("{\"resent\":1}");
        gateway.events(
                feed, "oldest", event -> event.at("/data/paths/0").asText().equals("/"), 1);
        assertThat(deadLetters("GET", "").json().get("waiting").asInt()).isZero();
        gateway.awaitHit(site, "/", "new");
    }

    private double deadLettersCounted() {
        return CLUSTER.gateways.stream()
                .mapToDouble(each -> each.metric("lintel_dead_letters_total", Topics.EVENTS))
                .sum();
    }

    private Reply deadLetters(String method, String rest) {
        return gateway.call(method, "/q/dead-letters" + rest, null, gateway.authorization());
    }

    private void dropDeadLetters() {
        deadLetters("GET", "").json().findValuesAsText("id").forEach(id -> deadLetters("DELETE", "?through=" + id));
    }

    @Test
    void everyRecordOnTheTopicsFitsItsSchema() {
        JsonNode receipt = pages.put("/", "new", Pages.EVENTS);
        gateway.awaitHit(site, "/", "new");

        List<JsonNode> events = Stream.of(Topics.BLOCKS, Topics.EVENTS)
                .flatMap(topic -> recordsOf(topic).stream())
                .filter(record -> record.headers().lastHeader("content-type") != null)
                .map(record -> Rig.json(record.value()))
                .toList();

        assertThat(events.stream().flatMap(event -> Schemas.faultsOf(event).stream()))
                .isEmpty();
        assertThat(events)
                .extracting(event -> event.get("type").asText())
                .contains("chain.observed", "cache.invalidated", "chain.advanced");
        assertThat(events)
                .extracting(event -> event.get("id").asText())
                .contains(receipt.get("blockHash").asText() + ":0");
        ObjectNode broken = events.get(0).deepCopy();
        broken.withObject("/data").remove("blockHash");
        assertThat(Schemas.faultsOf(broken)).isNotEmpty();
    }

    private void assertServedUncachedAndRight() {
        pages.put("/", "new", Pages.EVENTS);
        Rig.eventually().until(() -> gateway.get(site, "/").text().equals("new"));
        pages.put("/", "newer", Pages.EVENTS);

        assertThat(gateway.get(site, "/")).hasToString("200 lintel; fwd=bypass 'newer'");
        assertThat(gateway.api("/q/health/ready").status()).isEqualTo(200);
    }

    private static List<ConsumerRecord<String, String>> recordsOf(String topic) {
        try (var consumer = new KafkaConsumer<>(
                Map.of("bootstrap.servers", CLUSTER.kafka.address(), "auto.offset.reset", "earliest"),
                new StringDeserializer(),
                new StringDeserializer())) {
            List<TopicPartition> partitions = consumer.partitionsFor(topic).stream()
                    .map(it -> new TopicPartition(topic, it.partition()))
                    .toList();
            consumer.assign(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            List<ConsumerRecord<String, String>> records = new ArrayList<>();
            Rig.eventually().until(() -> {
                consumer.poll(Duration.ofMillis(100)).forEach(records::add);
                return partitions.stream().allMatch(partition -> consumer.position(partition) >= ends.get(partition));
            });
            return records;
        }
    }

    @Test
    void anInstanceThatAloneCannotReachTheNodeGivesUpTheChain() {
        int broken = CLUSTER.gateways.indexOf(CLUSTER.follower());
        CLUSTER.proxies.get(broken).answerHttp(500);

        pages.put("/", "new", Pages.EVENTS);

        CLUSTER.gateways.get(1 - broken).awaitHit(site, "/", "new");
    }

    @Test
    void newsOfAHeadIsHeardAgainAfterItsConnectionIsLost() {
        AtomicInteger heard = new AtomicInteger();
        HeadNews news = new HeadNews(Optional.of(CLUSTER.redis.client));
        Callable<Boolean> hears = () -> {
            news.listen(CLUSTER.chain.id, heard::incrementAndGet);
            CLUSTER.chain.mine(1);
            return heard.get() > 0;
        };
        Rig.eventually().pollInterval(Duration.ofMillis(200)).until(hears);

        Rig.eventually()
                .until(
                        () -> {
                            CLUSTER.gateways.forEach(each -> each.get(site, "/"));
                            return CLUSTER.redis
                                    .send(Command.PUBSUB, "NUMSUB", Keys.NEWS)
                                    .get(1)
                                    .toInteger();
                        },
                        thisAndBothGateways -> thisAndBothGateways == 3);

        CLUSTER.redis.send(Command.CLIENT, "KILL", "TYPE", "pubsub");
        CLUSTER.level();
        heard.set(0);

        Rig.eventually().pollInterval(Duration.ofMillis(200)).until(hears);
    }
}
