package dev.lintel.protocols.rpc;

import dev.lintel.protocols.chain.ChainId;
import java.time.Duration;

/** Hears how endpoints behave, for metrics and logs. {@code endpoint} is a label that is safe to show. */
public interface RpcListener {
    RpcListener NONE = new RpcListener() {};

    /** One request ended. {@code outcome} is {@code ok} or the kind of fault. */
    default void called(ChainId chain, String endpoint, String method, String outcome, Duration took) {}

    /** An endpoint that was working failed, or one that was failing works again. */
    default void healthChanged(boolean healthy, String sentence) {}

    /** An answer was odd, and another way was tried. {@code kind} is {@code bloom}, {@code receipts} or {@code wrong-proof}. */
    default void oddity(ChainId chain, String kind) {}
}
