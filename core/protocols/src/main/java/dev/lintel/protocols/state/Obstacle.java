package dev.lintel.protocols.state;

/** Why a page cannot be tied to the state that it read. Each sentence is for a site's author. */
public enum Obstacle {
    READS_BLOCK("Code on its way can read the block's number, time, hash, randomness, coinbase or fees."),
    MORE_THAN_STATE("It rests on a name, on another block or on another chain."),
    CUT_SHORT("A later chunk answered with an error, so its body is cut short."),
    TOO_MUCH("It takes more than 1,024 calls or accounts, or more than 64 accounts that can change."),
    NO_ACCESS_LIST("No endpoint gave a whole access list for its calls."),
    NO_PROOF("No endpoint gave proofs that match its block."),
    ROOTS_UNPROVEN("No proof has yet shown that this chain's storage roots are real."),
    TOO_SLOW("The node took too long to show what it reads."),
    NODE_FAILED("The node failed while it was asked what the page reads."),
    UNEXPLAINED("It has changed while none of the accounts that it read did."),
    KEEPS_CHANGING("It, or the state that it reads, has changed from each read to the next.");

    private final String sentence;

    Obstacle(String sentence) {
        this.sentence = sentence;
    }

    /** Whether only other code could take it away, so that it is not worth looking for again soon. */
    public boolean lasts() {
        return this == READS_BLOCK || this == TOO_MUCH || this == UNEXPLAINED;
    }

    public String sentence() {
        return sentence;
    }
}
