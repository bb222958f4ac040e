package dev.lintel.protocols.rpc;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import java.time.Duration;

/** What an endpoint's refusal means, whatever words and code it came in. */
enum Fault {
    /** The EVM reverted or halted. This is the contract's answer, and every endpoint would give it. */
    REVERT,
    /** The node lacks the block or its state. */
    BEHIND,
    /** The range of blocks in a log query, or its result, is too large. */
    RANGE,
    RATE,
    /** The batch is too large, or batches are not taken. */
    BATCH,
    /** The endpoint has no such method, or does not offer it. */
    NO_METHOD,
    /** This form of the method's parameters is not taken. */
    UNSUPPORTED,
    /** HTTP 403 or its words, which may be about this request alone, as when old state needs a paid plan. */
    FORBIDDEN,
    /** The key is wrong, missing or disabled, so nothing is taken. */
    DENIED,
    /** The transaction is already in the pool. */
    DUPLICATE,
    /** The nonce is used, perhaps by this very transaction. */
    NONCE,
    UNDERPRICED,
    /** Our own queue for the endpoint is full. */
    QUEUE_FULL,
    /** No connection, or an answer that is not JSON-RPC. */
    DOWN,
    TIMEOUT,
    WRONG_CHAIN,
    /** An answer that fails its check. A site can cause this too, so it is not held against the endpoint. */
    CORRUPT,
    /** A JSON-RPC error of no known form. */
    OTHER;

    RpcException because(String what) {
        return new RpcException(this, what, Bytes.EMPTY, Duration.ZERO);
    }

    /** Whether the endpoint should be avoided for a while. The others say something of one request only. */
    boolean sidelines() {
        return this == RATE || this == DENIED || this == DOWN || this == TIMEOUT || this == WRONG_CHAIN;
    }

    Problem problem() {
        return switch (this) {
            case BEHIND -> Problem.NODE_BEHIND;
            case RATE, QUEUE_FULL -> Problem.NODE_BUSY;
            case TIMEOUT -> Problem.NODE_TIMEOUT;
            case WRONG_CHAIN -> Problem.WRONG_CHAIN;
            case CORRUPT -> Problem.CORRUPT_DATA;
            default -> Problem.NODE_FAILED;
        };
    }
}
