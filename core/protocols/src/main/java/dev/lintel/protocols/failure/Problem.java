package dev.lintel.protocols.failure;

import java.time.Duration;

/**
 * The kinds of failure. A fault of the URL or of the contract is a 400, as in the public web3:// test suite. A fault of
 * a node or of another server is a 502, 503 or 504.
 */
public enum Problem {
    BAD_URL(400, "Bad URL"),
    BAD_REQUEST(400, "Bad request"),
    UNKNOWN_CHAIN(400, "Unknown chain"),
    UNKNOWN_NAME(400, "Unknown name"),
    NO_CONTRACT(400, "No contract at this address"),
    REVERTED(400, "The contract reverted"),
    BAD_RETURN(400, "The contract's answer cannot be used"),
    OVER_LIMIT(400, "Over a limit"),
    TARGET_REFUSED(400, "Outbound request refused"),
    NOT_A_WTTP_SITE(400, "Not a WTTP site"),
    UNAUTHORIZED(401, "Unauthorized"),
    PAYMENT_REQUIRED(402, "Payment required"),
    FORBIDDEN(403, "Forbidden"),
    NOT_FOUND(404, "Not found"),
    METHOD_NOT_ALLOWED(405, "Method not allowed"),
    REQUEST_TIMEOUT(408, "Request timeout"),
    CONFLICT(409, "Conflict"),
    GONE(410, "Gone"),
    CURSOR_EXPIRED(410, "Cursor expired"),
    PRECONDITION_FAILED(412, "Precondition failed"),
    BODY_TOO_LARGE(413, "Request body too large"),
    URL_TOO_LONG(414, "URL too long"),

    RANGE_NOT_SATISFIABLE(416, "Range not satisfiable"),
    TOO_MANY_REQUESTS(429, "Too many requests"),
    BLOCKED(451, "Unavailable for legal reasons"),
    INTERNAL(500, "Internal error"),
    NODE_FAILED(502, "The chain's node failed"),
    NODE_BEHIND(502, "The chain's node lacks the block"),
    CORRUPT_DATA(502, "The data does not match its address"),
    WRONG_CHAIN(502, "The RPC endpoint is on another chain"),
    TARGET_FAILED(502, "An off-chain server failed"),
    RESPONSE_TOO_LARGE(502, "Too large for one response"),
    NODE_BUSY(503, "The chain's node is busy"),
    UNAVAILABLE(503, "Unavailable"),
    OVERLOADED(503, "Overloaded"),
    NODE_TIMEOUT(504, "The chain's node timed out"),
    OUT_OF_TIME(504, "Out of time"),
    STORE_FAILED(500, "The stored data cannot be used"),
    UNVERIFIABLE(502, "The page cannot be verified");

    private final int status;
    private final String title;

    Problem(int status, String title) {
        this.status = status;
        this.title = title;
    }

    public int status() {
        return status;
    }

    public String title() {
        return title;
    }

    /** A stable name for programs, such as {@code bad-url}. */
    public String code() {
        return Text.word(this);
    }

    /** A failure of this kind. Text from a user or a contract goes into {@code detail} through {@link Text#quote}. */
    public LintelException because(String detail) {
        return new LintelException(this, detail, null);
    }

    public LintelException because(String detail, Duration retryAfter) {
        return new LintelException(this, detail, retryAfter);
    }
}
