package dev.lintel.service.diagnosis;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.rpc.Ability;
import dev.lintel.protocols.rpc.EndpointFacts;
import dev.lintel.service.polling.FollowingCost;
import dev.lintel.service.polling.PollSchedule;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one chain's endpoints can do. As JSON it is {@code Diagnosis} in the OpenAPI description.
 *
 * @param summary which promises hold, in whole sentences
 * @param freshness how a change that no event announces is found, in whole sentences
 * @param callsPerDay for following, if the chain can be followed and its blocks could be timed
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record ChainDiagnosis(
        Promises promises,
        String summary,
        String freshness,
        @Nullable Long blockTimeMillis,
        @Nullable FollowingCost callsPerDay,
        List<Endpoint> endpoints) {
    /**
     * The promises that depend on the node.
     *
     * @param oneBlock a response is the state of one block
     * @param invalidation pages are cached until they change, and changes are announced
     * @param state a page is tied to the state that it read
     */
    public record Promises(boolean reads, boolean oneBlock, boolean invalidation, boolean state) {}

    /** {@code use} is {@code all}, {@code reads} or {@code follower}. */
    public record Endpoint(String name, String use, boolean servesReads, List<Check> checks) {}

    /** {@code works} is {@code yes}, {@code no} or {@code unknown}. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Check(
            String ability,
            String title,
            String works,
            String detail,
            @Nullable Long atLeast,
            @Nullable String loss) {}

    /** {@code follower} is empty unless the follower has endpoints of its own. */
    static ChainDiagnosis of(List<EndpointFacts> reads, List<EndpointFacts> follower, Supplier<PollSchedule> schedule) {
        List<EndpointFacts> serving =
                reads.stream().filter(EndpointFacts::servesReads).toList();
        List<EndpointFacts> following = (follower.isEmpty() ? reads : follower)
                .stream().filter(EndpointFacts::canBeFollowed).toList();
        Promises promises = new Promises(
                !serving.isEmpty(),
                !serving.isEmpty() && (!following.isEmpty() || serving.stream().anyMatch(it -> it.can(Ability.BLOCKS))),
                !serving.isEmpty() && !following.isEmpty(),
                !following.isEmpty() && serving.stream().anyMatch(EndpointFacts::showsState));
        Optional<Duration> blockTime =
                following.stream().flatMap(it -> it.blockTime().stream()).findFirst();
        boolean announced = following.stream().anyMatch(it -> it.can(Ability.WEB_SOCKET));
        return new ChainDiagnosis(
                promises,
                summaryOf(promises),
                freshnessOf(promises),
                blockTime.map(Duration::toMillis).orElse(null),
                blockTime
                        .map(time -> FollowingCost.of(schedule, time, announced))
                        .orElse(null),
                Stream.concat(
                                reads.stream().map(it -> describe(it, follower.isEmpty() ? "all" : "reads")),
                                follower.stream().map(it -> describe(it, "follower")))
                        .toList());
    }

    /** Whether the endpoints answered every question one way or the other. */
    public boolean settled() {
        return endpoints.stream()
                .flatMap(it -> it.checks.stream())
                .noneMatch(check -> check.works.equals(Text.word(EndpointFacts.Verdict.UNKNOWN)));
    }

    private static String summaryOf(Promises promises) {
        if (!promises.reads) {
            return "No endpoint can serve reads.";
        }
        if (promises.invalidation) {
            return "Each response is the state of one block, and pages are cached until they change.";
        }
        return promises.oneBlock
                ? "Each response is the state of one block. No endpoint gives logs, so a change is seen only by dropping all of the chain's pages."
                : Ability.BLOCKS.loss();
    }

    private static String freshnessOf(Promises promises) {
        if (!promises.invalidation) {
            return "No page is tied to the state that it read.";
        }
        return promises.state
                ? "Freshness is by state: a page without events is reused until what it read changes, and audits compare proofs."
                : "Freshness is by reading again: a page without events lasts one block, and each audit reads its page.";
    }

    private static Endpoint describe(EndpointFacts facts, String use) {
        return new Endpoint(
                facts.name(),
                use,
                facts.servesReads(),
                facts.findings().entrySet().stream()
                        .map(it -> describe(it.getKey(), it.getValue()))
                        .toList());
    }

    private static Check describe(Ability ability, EndpointFacts.Finding found) {
        return new Check(
                Text.word(ability),
                ability.title(),
                Text.word(found.verdict()),
                found.detail(),
                found.atLeast().isPresent() ? found.atLeast().getAsLong() : null,
                found.verdict() == EndpointFacts.Verdict.NO ? ability.loss() : null);
    }
}
