package dev.lintel.protocols.rpc;

/** Something that an endpoint may or may not do, and what the user loses if no endpoint of the chain does. */
public enum Ability {
    CHAIN_ID("Chain id", "The endpoint is not used."),
    CALLS("Calls", "No page can be read from it."),
    BLOCKS(
            "Blocks",
            "Pages are read at the latest block and reused only for their max-age. A body in chunks may span two blocks. There are no invalidations, no ledger and no writes."),
    CALLS_BY_HASH("Calls by block hash", "Each read takes one more call, to confirm its block."),
    CODE_AND_STORAGE(
            "Code and storage",
            "A proxy's upgrade could go unseen, so web3:// pages are reused for one block only, whatever their events."),
    OLD_STATE(
            "Old state",
            "Royalties from before the ledger began, or from an outage, are credited to the last known publisher. _blockNumber reaches recent blocks only."),
    RECEIPTS("Block receipts", "Events are read by log queries, which can be checked less well."),
    LOG_RANGE(
            "Log queries", "The ledger's history and publish --delete read block by block, at one or two calls each."),
    BATCH_SIZE("Batches", "Large WTTP files and catching up take a round trip for each call."),
    FINALITY("Finality", "Jobs and webhooks that wait for finality wait for follow.reorg-depth blocks."),
    PROOFS("Proofs", "A page without events lasts one block, and each audit reads its page again."),
    ACCESS_LISTS("Access lists", "A page without events lasts one block, and each audit reads its page again."),
    WEB_SOCKET(
            "New blocks by WebSocket",
            "The chain is polled, which takes more calls and shows a change up to a second later.");

    private final String title;
    private final String loss;

    Ability(String title, String loss) {
        this.title = title;
        this.loss = loss;
    }

    public String title() {
        return title;
    }

    /** In whole sentences. */
    public String loss() {
        return loss;
    }
}
