package dev.lintel.store.webhooks;

/**
 * What a publisher's new subscription is counted against. A key costs nothing, so owners that are not proven share half of
 * the room, and the other half is for those that are.
 *
 * @param each how many one owner may have
 * @param all how many all owners may have together
 * @param client the address that asks
 * @param proven whether the owner is known to a chain
 */
public record Quota(int each, int all, String client, boolean proven) {
    /** For a subscription that has no owner. */
    public static final Quota NONE = new Quota(0, 0, "", false);

    public enum Verdict {
        GRANTED,
        OWNER_HAS_MOST,
        NO_ROOM,
        NO_ROOM_UNPROVEN
    }

    public Quota withProof() {
        return new Quota(each, all, client, true);
    }
}
