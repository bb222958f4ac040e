package dev.lintel.pipeline.audit;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.chain.StateReader;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.ranges.IndexedSource;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.state.Tracer;
import dev.lintel.protocols.verify.VerifiedSource;
import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventRetracted;
import dev.lintel.schemas.EventType;
import dev.lintel.store.cache.AnswerDigest;
import dev.lintel.store.cache.AuditStore;
import dev.lintel.store.cache.AuditTrace;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.cache.SharedFingerprints;
import dev.lintel.store.cache.StateTie;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.Stream;

/** Audits one chain's pages: by their fingerprints if it can, and otherwise by reading them again. */
public final class Auditor {
    private static final String UNDONE = ":reorg";

    /** See {@link Source#ignoresItsBlock}. */
    private static final Duration BLOCK_IGNORED_FOR = Duration.ofSeconds(30);

    private final ChainId chain;
    private final Chains chains;
    private final SiteReaders readers;
    private final PageStore pages;
    private final AuditStore audits;
    private final Freshness freshness;
    private final StateReader state;
    private final Tracer tracer;

    /** How an audit ended. */
    public enum Outcome {
        /** The fingerprints were the same. */
        UNTOUCHED,
        /** The page was read again, and was the same. */
        SAME,
        CHANGED,
        /** The page had gone, or the cache is not trusted. */
        SKIPPED
    }

    /** What is shared by the auditors of all chains. */
    public record Surroundings(
            Chains chains,
            SiteReaders readers,
            PageStore pages,
            AuditStore audits,
            Freshness freshness,
            SharedFingerprints.Factory fingerprints,
            Executor analysis) {}

    /** A stored page, less its body, which may be large and is not held while the chain is read. */
    private record Cached(AnswerDigest answer, int size, ChainState state) {}

    public Auditor(ChainId chain, Surroundings all) {
        this.chain = chain;
        this.chains = all.chains;
        this.readers = all.readers;
        this.pages = all.pages;
        this.audits = all.audits;
        this.freshness = all.freshness;
        this.state = all.fingerprints.of(chain, chains.node(chain).state());
        this.tracer = Tracer.of(chains.node(chain), state, all.analysis);
    }

    /** Fails if the node or Redis does. The page then comes due again. */
    public Uni<Outcome> audit(AuditStore.Due page, ChainState asOf) {
        Optional<BlockRef> head = freshness.trustedHead(asOf);
        if (head.isEmpty()) {
            return Uni.createFrom().item(Outcome.SKIPPED);
        }
        Optional<Source> source = sourceOf(page);
        if (source.isEmpty()) {
            return audits.audited(page, asOf, Optional.empty()).replaceWith(Outcome.SKIPPED);
        }
        Optional<AuditTrace> trace = page.trace()
                .filter(it -> !source.get().ignoresItsBlock()
                        || asOf.now().toEpochMilli() - it.comparedAt() < BLOCK_IGNORED_FOR.toMillis());
        return trace.map(it -> it.readSet().holdsAt(head.get(), state))
                .orElse(Uni.createFrom().item(false))
                .chain(holds -> holds
                        ? audits.audited(
                                        page,
                                        asOf,
                                        trace.filter(it -> it.wasted() > 0)
                                                .map(it -> new AuditTrace(
                                                        it.readAt(), it.comparedAt(), it.readSet(), 0, 0)))
                                .replaceWith(Outcome.UNTOUCHED)
                        : readAgain(page, source.get()));
    }

    Optional<Source> sourceOf(AuditStore.Due page) {
        return IndexedSource.ofKey(
                page.resource(),
                whole -> VerifiedSource.ofKey(
                        whole,
                        key -> readers.of(key.substring(0, key.indexOf(':'))).sourceOf(page.site(), key)));
    }

    /** Hands what was found to Kafka, and says whether there was anything. */
    public Uni<Boolean> send(Function<List<CloudEvent<?>>, Uni<Void>> publish) {
        return audits.unsent(chain, List.of())
                .call(unsent -> unsent.isEmpty()
                        ? Uni.createFrom().voidItem()
                        : publish.apply(unsent.stream()
                                        .flatMap(Auditor::eventsOf)
                                        .toList())
                                .chain(() -> audits.unsent(chain, unsent)))
                .map(unsent -> !unsent.isEmpty());
    }

    /** The head is that of the lookup, so an event that came with it has cleared the page already, and is not taken for missing. */
    private Uni<Outcome> readAgain(AuditStore.Due page, Source source) {
        return pages.lookup(page.key(), Optional.empty())
                .map(lookup -> freshness
                        .fresh(lookup)
                        .filter(entry -> entry.readAt().equals(page.readAt()))
                        .map(entry -> new Cached(
                                AnswerDigest.of(source, entry.page()),
                                entry.page().body().size(),
                                lookup.state())))
                .chain(cached -> cached.map(it -> compare(page, source, it))
                        .orElse(Uni.createFrom().item(Outcome.SKIPPED)));
    }

    /** A node can give a false revert or an empty answer, so a change must be seen twice. */
    private Uni<Outcome> compare(AuditStore.Due page, Source source, Cached cached) {
        BlockRef head = cached.state.head().orElseThrow();
        Snapshot snapshot = snapshotAt(head);
        return isSame(source, snapshot, cached)
                .chain(same -> same
                        ? traceOf(page, source, snapshot, cached.state)
                                .chain(trace -> audits.audited(page, cached.state, trace))
                                .replaceWith(Outcome.SAME)
                        : isSame(source, snapshotAt(head), cached)
                                .chain(second -> second
                                        ? Uni.createFrom().item(false)
                                        : audits.report(source, page.readAt(), cached.state))
                                .map(reported -> reported ? Outcome.CHANGED : Outcome.SKIPPED));
    }

    /** Empty while tracing is paused. A trace that is made because the last did not hold counts as wasted until it does. */
    private Uni<Optional<AuditTrace>> traceOf(AuditStore.Due page, Source source, Snapshot snapshot, ChainState at) {
        Instant now = at.now();
        if (page.trace().filter(last -> now.toEpochMilli() < last.retryAt()).isPresent()) {
            return Uni.createFrom().item(Optional.empty());
        }
        int wasted = page.trace().map(last -> last.wasted() + 1).orElse(0);
        return tracer.trace(chain, snapshot.log().reads(), at.head().orElseThrow(), !source.ignoresItsBlock())
                .map(found -> Optional.of(new AuditTrace(
                        page.readAt().toEpochMilli(),
                        now.toEpochMilli(),
                        found,
                        wasted,
                        StateTie.retryAt(now, found, wasted))));
    }

    /** A page that has become an error of the contract's has changed. A node's failure says nothing, nor does its cap on gas. */
    private static Uni<Boolean> isSame(Source source, Snapshot snapshot, Cached cached) {
        return Uni.createFrom()
                .deferred(() -> source.read(snapshot))
                .chain(resource -> cached.answer.matches(source, resource, cached.size))
                .onFailure(failure -> failure instanceof LintelException
                        && !LintelException.isOutage(failure)
                        && !LintelException.of(Problem.OVER_LIMIT).test(failure))
                .recoverWithItem(false);
    }

    /** With no generation, so that the resolve mode is asked for again too. */
    private Snapshot snapshotAt(BlockRef head) {
        return new Snapshot(
                other -> other.equals(chain)
                        ? Uni.createFrom().item(head)
                        : chains.node(other).blockToRead(),
                Map.of());
    }

    /** The undoing of a change is a change too, and no event of the site's tells of that one either. */
    private static Stream<CloudEvent<?>> eventsOf(AuditStore.Unsent unsent) {
        CloudEvent<CacheInvalidated> event = unsent.event();
        if (!unsent.undone()) {
            return Stream.of(event);
        }
        CacheInvalidated change = event.data();
        Instant time = Instant.parse(event.time());
        BlockRef block = new BlockRef(requireNonNull(change.blockNumber()), requireNonNull(change.blockHash()));
        return Stream.of(
                EventRetracted.event(change.chainId(), block, null, event.id(), time),
                EventType.CACHE_INVALIDATED.create(event.id() + UNDONE, change.chainId(), time, change));
    }
}
