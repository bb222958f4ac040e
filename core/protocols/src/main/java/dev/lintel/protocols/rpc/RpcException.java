package dev.lintel.protocols.rpc;

import dev.lintel.protocols.chain.Bytes;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;

/** One endpoint's refusal of one request. It never leaves this package. */
final class RpcException extends RuntimeException {
    private static final long serialVersionUID = 1;

    final Fault fault;
    final String what;
    final transient Bytes revertData;
    final Duration retryAfter;

    /** {@code what} is a phrase that can follow the endpoint's name, or for a revert the node's own message. */
    RpcException(Fault fault, String what, Bytes revertData, Duration retryAfter) {
        super(what, null, false, false);
        this.fault = fault;
        this.what = what;
        this.revertData = revertData;
        this.retryAfter = retryAfter;
    }

    /** The endpoint works, and will not take this request in this form. Providers say that in any words. */
    static Predicate<Throwable> declined(Fault... orElse) {
        return of(Fault.NO_METHOD, Fault.UNSUPPORTED, Fault.FORBIDDEN, Fault.OTHER)
                .or(of(orElse));
    }

    static Predicate<Throwable> of(Fault... faults) {
        return failure ->
                failure instanceof RpcException refusal && List.of(faults).contains(refusal.fault);
    }

    /** Anything else that goes wrong while a reply is read means that the reply was not what the protocol promises. */
    static RpcException from(Throwable failure) {
        return failure instanceof RpcException refusal ? refusal : Fault.DOWN.because("sent a malformed answer");
    }

    RpcException withRetryAfter(Duration wait) {
        return new RpcException(fault, what, revertData, wait);
    }
}
