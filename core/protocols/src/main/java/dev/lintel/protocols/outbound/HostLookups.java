package dev.lintel.protocols.outbound;

import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Resolves host names. A lookup cannot be interrupted, so each host has at most one, on a thread that no other waits for. */
final class HostLookups {
    interface Resolver {
        InetAddress[] resolve(String host) throws UnknownHostException;
    }

    private final Resolver resolver;
    private final Map<String, Uni<List<InetAddress>>> underWay = new ConcurrentHashMap<>();

    HostLookups(Resolver resolver) {
        this.resolver = resolver;
    }

    Uni<List<InetAddress>> of(String host) {
        return Uni.createFrom()
                .deferred(() -> underWay.computeIfAbsent(
                        host,
                        key -> Uni.createFrom()
                                .deferred(() -> lookUp(host))
                                .runSubscriptionOn(Threads.UNQUEUED)
                                .memoize()
                                .indefinitely()));
    }

    private Uni<List<InetAddress>> lookUp(String host) {
        try {
            return Uni.createFrom().item(List.of(resolver.resolve(host)));
        } catch (UnknownHostException e) {
            return Uni.createFrom().failure(e);
        } finally {
            underWay.remove(host);
        }
    }
}
