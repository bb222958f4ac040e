package dev.lintel.protocols.verify;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.evm.Header;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The blocks of one chain that most of its anchors agree on. All are asked at once, and none is waited for once most agree. */
public final class Anchors {
    /** For an anchor's newest block, while the others differ on theirs. */
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private record Vote(
            Optional<Anchor.Claim> claim, @Nullable Throwable failure) {
        Optional<BlockRef> ref() {
            return claim.map(it -> it.block().ref());
        }
    }

    private final ChainId chain;
    private final List<Anchor> anchors;
    private final int most;
    private final AsyncCache<BlockRef, Optional<Anchor.Claim>> agreed = Caffeine.newBuilder()
            .maximumSize(64)
            .expireAfterWrite(Duration.ofMinutes(1))
            .buildAsync();

    public Anchors(ChainId chain, List<Anchor> anchors) {
        this.chain = chain;
        this.anchors = List.copyOf(anchors);
        this.most = anchors.size() / 2 + 1;
    }

    /** The highest block that most of them have. Empty if they name no blocks. */
    public Uni<Optional<BlockHeader>> latest() {
        return newest().map(claim -> claim.map(Anchor.Claim::block));
    }

    Uni<Header> header(BlockTag at) {
        return claimOn(at)
                .map(claim -> claim.orElseThrow(() -> Verdict.cannotVerify("its chain's endpoints name no blocks"))
                        .header()
                        .orElseThrow(() -> Verdict.cannotVerify("its block's header has a field that is not known")));
    }

    private Uni<Optional<Anchor.Claim>> claimOn(BlockTag at) {
        if (at instanceof BlockRef block && !block.equals(BlockRef.UNPINNED)) {
            return SharedAnswers.get(
                    agreed,
                    block,
                    () -> atHeight(block.number()).invoke(claim -> {
                        if (claim.filter(it -> !it.block().ref().equals(block)).isPresent()) {
                            throw Problem.NODE_BEHIND.because("The anchors of chain " + chain
                                    + " have another block at height " + block.number() + ".");
                        }
                    }));
        }
        return at instanceof BlockTag.Height height ? atHeight(height.number()) : newest();
    }

    private Uni<Optional<Anchor.Claim>> newest() {
        return ask(anchor -> anchors.size() == 1
                        ? anchor.block(BlockTag.LATEST)
                        : Threads.within(
                                PATIENCE,
                                anchor.block(BlockTag.LATEST),
                                () -> Problem.NODE_TIMEOUT.because(
                                        "An anchor did not answer within " + PATIENCE.toSeconds() + " s.")))
                .chain(votes -> winner(votes)
                        .map(vote -> Uni.createFrom().item(vote.claim))
                        .orElseGet(() -> atHeight(reachedByMost(votes))))
                .invoke(claim ->
                        claim.ifPresent(it -> agreed.put(it.block().ref(), CompletableFuture.completedFuture(claim))));
    }

    private Uni<Optional<Anchor.Claim>> atHeight(long number) {
        return ask(anchor -> anchor.block(new BlockTag.Height(number)))
                .map(votes -> winner(votes).orElseThrow(() -> disagreement(votes, "block " + number)).claim);
    }

    private Uni<List<Vote>> ask(Function<Anchor, Uni<Optional<Anchor.Claim>>> question) {
        return Multi.createFrom()
                .iterable(anchors)
                .onItem()
                .transformToUniAndMerge(anchor -> question.apply(anchor)
                        .map(claim -> new Vote(claim, null))
                        .onFailure()
                        .recoverWithItem(failure -> new Vote(Optional.empty(), failure)))
                .onItem()
                .<List<Vote>>scan(
                        List::of,
                        (votes, vote) ->
                                Stream.concat(votes.stream(), Stream.of(vote)).toList())
                .filter(votes -> votes.size() == anchors.size() || winner(votes).isPresent())
                .toUni();
    }

    /** One that has the header, if any has, so that an anchor cannot keep a block from being verified by adding a member to it. */
    private Optional<Vote> winner(List<Vote> votes) {
        return votes.stream()
                .filter(vote -> vote.failure == null)
                .collect(Collectors.groupingBy(Vote::ref))
                .values()
                .stream()
                .filter(alike -> alike.size() >= most)
                .flatMap(List::stream)
                .max(Comparator.comparing(
                        vote -> vote.claim.flatMap(Anchor.Claim::header).isPresent()));
    }

    private long reachedByMost(List<Vote> votes) {
        return votes.stream()
                .flatMap(vote -> vote.ref().stream())
                .map(BlockRef::number)
                .sorted(Comparator.reverseOrder())
                .skip(most - 1L)
                .findFirst()
                .orElseThrow(() -> disagreement(votes, "its newest block"));
    }

    private LintelException disagreement(List<Vote> votes, String subject) {
        Optional<LintelException> failure = votes.stream()
                .map(Vote::failure)
                .filter(LintelException.class::isInstance)
                .map(LintelException.class::cast)
                .findFirst();
        return failure.filter(any -> anchors.size() == 1)
                .orElseGet(() -> failure.map(LintelException::problem)
                        .orElse(Problem.CORRUPT_DATA)
                        .because("Fewer than " + most + " of the " + anchors.size() + " anchors of chain " + chain
                                + " agree on " + subject + "."
                                + failure.map(it -> " " + it.detail()).orElse("")));
    }
}
