package dev.lintel.tests.faults;

import dev.lintel.pipeline.decode.Decoder;
import dev.lintel.pipeline.follow.Follower;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.schemas.ChainObserved;
import dev.lintel.store.follow.Cursors;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A follower that is stepped by hand, on a real node and a real Redis. What it would send to Kafka is kept in a list. */
abstract class SteppedFollower {
    final OwnRedis redis = new OwnRedis();

    final Anvil chain = new Anvil(31337);
    final RpcProxy proxy = new RpcProxy(chain);
    final Pages pages = Pages.deploy(chain);
    private final Cursors cursors = new Cursors(redis.scripts(), 100);
    final List<ChainObserved> sent = new ArrayList<>();
    final List<String> givenUp = new ArrayList<>();
    boolean kafkaAcknowledges = true;
    Follower follower = follower("one", proxy.url());

    @BeforeEach
    void begin() {

        catchUp();
        sent.clear();
        proxy.calls.clear();
    }

    @AfterEach
    void end() {
        proxy.close();
        chain.close();
        redis.close();
    }

    Follower follower(String owner, String... urls) {
        return new Follower(
                chain.id,
                owner,
                chain.nodeAt(RpcLimits.DEFAULT, urls),
                cursors,
                step -> {
                    sent.add(step.event().data());
                    return kafkaAcknowledges
                            ? Uni.createFrom().voidItem()
                            : Uni.createFrom().failure(Problem.UNAVAILABLE.because("no acknowledgement"));
                },
                new Follower.Options(400, Optional.empty(), givenUp::add));
    }

    Follower.Outcome step() {
        return Rig.join(follower.step(Follower.Look.THOROUGH));
    }

    void catchUp() {
        String head = chain.headHash();
        Rig.eventually()
                .until(() -> step() == Follower.Outcome.WAITING
                        && !sent.isEmpty()
                        && sent.get(sent.size() - 1).blockHash().hex().equals(head));
    }

    List<String> events() {
        return sent.stream()
                .flatMap(step -> Decoder.decode(step).data().invalidations().stream())
                .map(event -> event.data().reason().word() + " "
                        + String.join(" ", event.data().paths()))
                .toList();
    }
}
