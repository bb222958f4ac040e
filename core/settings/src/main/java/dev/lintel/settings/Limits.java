package dev.lintel.settings;

import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.rpc.RpcLimits;

/** The limit settings, in the form that the protocols library takes them. */
public final class Limits {
    private Limits() {}

    public static ReadLimits read(Settings settings) {
        Settings.LimitSettings limits = settings.limits();
        return new ReadLimits(
                limits.urlLength(), limits.typeDepth(), limits.response().asLongValue(), limits.chunks());
    }

    public static RpcLimits rpc(Settings settings) {
        Settings.LimitSettings limits = settings.limits();
        int reply = (int) Math.min(limits.rpcReply().asLongValue(), 1 << 30);
        return new RpcLimits(limits.rpcTimeout(), limits.rpcConcurrency(), limits.rpcQueue(), reply);
    }
}
