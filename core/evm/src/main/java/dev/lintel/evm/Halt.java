package dev.lintel.evm;

/** Ends a frame, and takes all of its gas. */
final class Halt extends RuntimeException {
    private static final long serialVersionUID = 1;

    final boolean isOutOfGas;

    private Halt(boolean isOutOfGas) {
        super(null, null, false, false);
        this.isOutOfGas = isOutOfGas;
    }

    static Halt outOfGas() {
        return new Halt(true);
    }

    static Halt invalid() {
        return new Halt(false);
    }

    static void unless(boolean allowed) {
        if (!allowed) {
            throw invalid();
        }
    }
}
