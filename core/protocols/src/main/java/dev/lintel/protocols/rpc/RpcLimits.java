package dev.lintel.protocols.rpc;

import java.time.Duration;

/**
 * Bounds on the use of each endpoint.
 *
 * @param timeout for one call, failover and retries included
 * @param concurrency requests in flight
 * @param queue requests waiting for a place
 * @param maxReplyBytes the size of one reply
 */
public record RpcLimits(Duration timeout, int concurrency, int queue, int maxReplyBytes) {
    public static final RpcLimits DEFAULT = new RpcLimits(Duration.ofSeconds(15), 32, 1024, 64 << 20);
}
