package dev.lintel.tests.rig;

import dev.lintel.store.redis.Keys;
import io.vertx.redis.client.Command;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** Two gateways on one external Kafka and Redis, each reaching the chain through a proxy of its own. */
public final class Cluster implements AutoCloseable {
    public final Anvil chain = new Anvil(31337);
    public final Esp esp = Esp.deploy(chain);
    public final OwnRedis redis = new OwnRedis();
    public final OwnKafka kafka = new OwnKafka();
    public final List<RpcProxy> proxies = List.of(new RpcProxy(chain), new RpcProxy(chain));
    public final List<Lintel> gateways;

    public Cluster(String... moreArguments) {
        this(esp -> List.of(moreArguments));
    }

    /** For arguments that name what must first be deployed. */
    public Cluster(Function<Esp, List<String>> deploy) {
        List<String> moreArguments = deploy.apply(esp);
        gateways = proxies.stream()
                .map(proxy -> Stream.concat(
                        Stream.of(
                                "--rpc",
                                "31337=" + proxy.url(),
                                "--esp",
                                "31337=" + esp.registry(),
                                "--redis",
                                redis.url(),
                                "--kafka",
                                kafka.address()),
                        moreArguments.stream()))
                .map(arguments -> new Lintel(arguments.toArray(String[]::new)))
                .toList();
        level();
    }

    public void level() {
        gateways.forEach(gateway -> gateway.ready().level(chain));
    }

    /** The gateway that is following the chain. */
    public Lintel follower() {
        String owner = Rig.eventually()
                .until(() -> redis.send(Command.GET, Keys.follower(chain.id)), Objects::nonNull)
                .toString();
        return gateways.stream()
                .filter(gateway ->
                        Rig.read(gateway.dataDir.resolve("instance-id")).strip().equals(owner))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() {
        gateways.forEach(Lintel::close);
        proxies.forEach(RpcProxy::close);
        kafka.close();
        redis.close();
        chain.close();
    }
}
