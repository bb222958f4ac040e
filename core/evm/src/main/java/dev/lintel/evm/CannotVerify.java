package dev.lintel.evm;

/** The chain has something that this library does not know, or a call is beyond its bounds. The message finishes "it cannot be verified, since". */
public final class CannotVerify extends RuntimeException {
    private static final long serialVersionUID = 1;

    public CannotVerify(String reason) {
        super(reason, null, false, false);
    }
}
