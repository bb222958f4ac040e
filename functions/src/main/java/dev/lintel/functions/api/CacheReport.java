package dev.lintel.functions.api;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.state.ReadSet;
import dev.lintel.store.cache.AuditStore;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.StateTie;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The cache's part of {@code /v1/inspect}.
 *
 * @param why for how long the page is reused and why no longer, in whole sentences
 * @param unannounced the newest changes to the site that no event of its own told of
 */
record CacheReport(
        String state,
        boolean trusted,
        String why,
        @JsonUnwrapped @Nullable StoredPage page,
        List<Change> unannounced) {
    private static final String NOT_STORED =
            "It is not stored: it has not been read since it was last cleared or evicted, or it may not be kept. "
                    + "A page is not kept if it has no-store or private, is too large, or has a chunk on another chain and no lifetime.";
    private static final String NOT_TRUSTED =
            "The chain is not being followed just now, so only a page with a lifetime is reused.";

    /**
     * A page that is stored.
     *
     * @param obstacle what keeps it from being tied to the state that it read
     */
    record StoredPage(
            String reuse,
            long blockNumber,
            int status,
            int size,
            List<String> clearedBy,
            @Nullable String obstacle,
            @Nullable List<Account> readSet,
            @Nullable String auditedAt) {}

    /** One that is not {@code watched} gave only its code, which cannot change, or is of a page with an obstacle. */
    record Account(Address account, boolean watched) {}

    record Change(String path, @Nullable Long blockNumber, String time) {}

    static CacheReport of(PageCache.Outlook outlook, AuditStore.AuditRecord audits, boolean audited) {
        List<Change> unannounced = audits.unannounced().stream()
                .map(event ->
                        new Change(event.data().paths().get(0), event.data().blockNumber(), event.time()))
                .toList();
        return new CacheReport(
                outlook.status().word(),
                outlook.trusted(),
                outlook.entry()
                        .map(entry -> why(entry, readSetOf(entry, audits), audited))
                        .orElse(outlook.trusted() ? NOT_STORED : NOT_TRUSTED),
                outlook.entry().map(entry -> stored(entry, audits)).orElse(null),
                unannounced);
    }

    private static StoredPage stored(Entry entry, AuditStore.AuditRecord audits) {
        Page page = entry.page();
        Optional<ReadSet> readSet = readSetOf(entry, audits);
        return new StoredPage(
                entry.readSet().isPresent()
                        ? "until-state-changes"
                        : Text.word(entry.reuse().kind()),
                page.blockNumber(),
                page.status(),
                page.body().size(),
                entry.reuse().dependencies().stream()
                        .map(on -> on.contract() + on.path().text())
                        .sorted()
                        .toList(),
                readSet.map(ReadSet::obstacle).map(Text::word).orElse(null),
                readSet.map(CacheReport::accountsOf).orElse(null),
                audits.auditedAt().map(Instant::toString).orElse(null));
    }

    private static Optional<ReadSet> readSetOf(Entry entry, AuditStore.AuditRecord audits) {
        return entry.tie().map(StateTie::readSet).or(audits::readSet);
    }

    private static String why(Entry entry, Optional<ReadSet> readSet, boolean audited) {
        Optional<String> obstacle = readSet.flatMap(it -> Optional.ofNullable(it.obstacle())
                .map(found ->
                        found.sentence() + (it.culprit() == null ? "" : " That code is at " + it.culprit() + ".")));
        return switch (entry.reuse().kind()) {
            case UNTIL_CLEARED ->
                "It is reused until an event clears it. "
                        + (audited
                                ? obstacle.map(it ->
                                                "While it is in use, audits read it again at each new block. " + it)
                                        .orElse("While it is in use, audits check that it has not changed without one.")
                                : "Audits are off, so a change with no event goes unnoticed.");
            case UNTIL_NEXT_BLOCK ->
                readSet.isEmpty()
                        ? "It lasts one block, since it has been read only once. A read at a later block will tie it to its state."
                        : obstacle.map(it -> "It lasts one block. " + it)
                                .orElse("It is reused until one of the watched accounts changes.");
            case FOR_LIFETIME -> "It is reused for the lifetime that the site gave it, whatever changes.";
            case FOREVER, NEVER -> "It is named by its hash, and cannot change.";
        };
    }

    private static List<Account> accountsOf(ReadSet readSet) {
        return Stream.concat(
                        readSet.fingerprints().keySet().stream()
                                .map(account -> new Account(account, true))
                                .sorted(Comparator.comparing(it -> it.account.hex())),
                        readSet.others().stream().map(account -> new Account(account, false)))
                .toList();
    }
}
