package dev.lintel.functions.cache;

import dev.lintel.protocols.state.Obstacle;
import dev.lintel.protocols.state.ReadSet;
import dev.lintel.store.cache.StateTie;
import java.time.Instant;
import java.util.Optional;

/** Decides a page's next tie from how its last one fared, so that tracing is spent only where it saves reads. No I/O.
 *
 * @param last the tie of the entry that a new read replaces
 * @param served whether that tie has saved a read
 * @param changed whether the new read gave another answer
 */
record TieHistory(Optional<StateTie> last, boolean served, boolean changed) {
    /** The next tie, if a trace is not worth making now. */
    Optional<StateTie> withoutTracing(Instant now) {
        if (changed && last.isEmpty()) {
            return Optional.of(new StateTie(ReadSet.blockedBy(Obstacle.KEEPS_CHANGING), true, 0, 0));
        }
        return wasted().filter(tie -> now.toEpochMilli() < tie.retryAt() && (changed || !tie.answerChanged()))
                .map(tie -> tie.readSet().vouches()
                        ? new StateTie(tie.readSet().but(Obstacle.KEEPS_CHANGING), changed, tie.wasted(), tie.retryAt())
                        : tie);
    }

    StateTie afterTracing(ReadSet found, Instant now) {
        int wasted = wasted().map(tie -> tie.wasted() + 1).orElse(0);
        ReadSet readSet = doubtAbout(found).map(found::but).orElse(found);
        return new StateTie(
                readSet,
                changed && readSet.obstacle() != Obstacle.UNEXPLAINED && found.vouches(),
                wasted,
                StateTie.retryAt(now, readSet, wasted));
    }

    /** A change that no fingerprint explains may come from something that no access list shows. */
    private Optional<Obstacle> doubtAbout(ReadSet found) {
        if (!changed || !found.vouches()) {
            return Optional.empty();
        }
        Optional<ReadSet> before = last.map(StateTie::readSet).filter(ReadSet::vouches);
        return before.isEmpty()
                ? Optional.of(Obstacle.KEEPS_CHANGING)
                : before.filter(it -> it.fingerprints().equals(found.fingerprints()))
                        .map(same -> Obstacle.UNEXPLAINED);
    }

    private Optional<StateTie> wasted() {
        return last.filter(tie -> !served);
    }
}
