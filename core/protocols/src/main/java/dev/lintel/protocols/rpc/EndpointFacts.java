package dev.lintel.protocols.rpc;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * What one endpoint was found to do.
 *
 * @param name is safe to show
 * @param findings has no entry for what could not be tried for lack of something else
 * @param blockTime the mean of its last blocks
 */
public record EndpointFacts(String name, Map<Ability, Finding> findings, Optional<Duration> blockTime) {
    public enum Verdict {
        YES,
        NO,
        /** The endpoint failed to say, so it may be otherwise soon. */
        UNKNOWN
    }

    /**
     * What was found of one ability.
     *
     * @param detail a phrase, which may be empty
     * @param atLeast the largest size that was tried and taken
     */
    public record Finding(Verdict verdict, String detail, OptionalLong atLeast) {
        static Finding yes(String detail) {
            return new Finding(Verdict.YES, detail, OptionalLong.empty());
        }

        static Finding no(String detail) {
            return new Finding(Verdict.NO, detail, OptionalLong.empty());
        }
    }

    public boolean can(Ability ability) {
        return Optional.ofNullable(findings.get(ability))
                .filter(found -> found.verdict == Verdict.YES)
                .isPresent();
    }

    /** A node that has no blocks is read without them, but not one that has them and fails to give them. */
    public boolean servesReads() {
        return can(Ability.CALLS)
                && Optional.ofNullable(findings.get(Ability.BLOCKS))
                        .filter(found -> found.verdict == Verdict.UNKNOWN)
                        .isEmpty();
    }

    public boolean showsState() {
        return can(Ability.PROOFS) && can(Ability.ACCESS_LISTS);
    }

    public boolean canBeFollowed() {
        return can(Ability.BLOCKS) && (can(Ability.RECEIPTS) || can(Ability.LOG_RANGE));
    }
}
