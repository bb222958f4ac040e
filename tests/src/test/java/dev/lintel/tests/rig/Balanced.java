package dev.lintel.tests.rig;

import static java.util.stream.Collectors.joining;

import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetServer;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** The services as one gateway. Connections go to the two functions in turn. */
final class Balanced extends Lintel {
    private final Services services;
    private final NetServer balancer;

    Balanced(Services services) {
        super(List.of(), services.settings);
        this.services = services;
        NetClient client = Rig.VERTX.createNetClient();
        AtomicInteger turn = new AtomicInteger();
        balancer = Rig.join(Rig.VERTX
                .createNetServer()
                .connectHandler(near -> {
                    near.pause();
                    client.connect(services.functions.get(turn.getAndIncrement() % 2).port, "127.0.0.1")
                            .onSuccess(far -> {
                                near.pipeTo(far);
                                far.pipeTo(near);
                            })
                            .onFailure(refused -> near.close());
                })
                .listen(port, "127.0.0.1"));
    }

    @Override
    public Lintel ready() {
        services.all().forEach(Lintel::ready);
        return this;
    }

    @Override
    public Lintel level(DevChain chain) {
        services.functions.forEach(gateway -> gateway.level(chain));
        return this;
    }

    @Override
    public List<Lintel> instances() {
        return services.functions;
    }

    @Override
    public String log() {
        return services.all().map(Lintel::log).collect(joining());
    }

    @Override
    public double metric(String... fragments) {
        return services.all().mapToDouble(part -> part.metric(fragments)).sum();
    }

    @Override
    public void close() {
        Rig.join(balancer.close());
        services.close();
    }
}
