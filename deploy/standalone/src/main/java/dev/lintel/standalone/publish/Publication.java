package dev.lintel.standalone.publish;

import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.write.Plan;
import dev.lintel.protocols.write.Write;
import dev.lintel.protocols.wttp.StoredFile;
import dev.lintel.settings.load.Refusal;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** One run of {@code lintel publish}. The chain is its only record, so a run that was cut off is simply run again. */
public final class Publication {
    /** The options that change what is done. */
    public record Choices(boolean dryRun, boolean compress, boolean delete, Optional<Long> fromBlock) {
        public static final Choices PLAIN = new Choices(false, false, false, Optional.empty());
    }

    /** A change to one path. It is planned anew before it is sent, since the changes before it can alter its royalties. */
    private record Change(String verb, String path, String detail, Supplier<Uni<Plan>> planner) {
        Plan plan() {
            return planner.get()
                    .onFailure(LintelException.class)
                    .transform(failure -> failure.problem()
                            .because("Cannot " + verb + " " + Text.quote(path) + ". " + failure.detail()))
                    .await()
                    .indefinitely();
        }
    }

    /** The sums of some plans. {@code gas} and {@code royalties} are in wei. */
    private record Cost(int transactions, BigInteger gas, BigInteger royalties) {
        static final Cost NONE = new Cost(0, BigInteger.ZERO, BigInteger.ZERO);

        Cost plus(int more, BigInteger moreGas, BigInteger moreRoyalties) {
            return new Cost(transactions + more, gas.add(moreGas), royalties.add(moreRoyalties));
        }

        BigInteger total() {
            return gas.add(royalties);
        }

        @Override
        public String toString() {
            return Report.coins(total()) + " of the chain's coin (gas " + Report.coins(gas) + ", royalties "
                    + Report.coins(royalties) + ")";
        }
    }

    private final Destination to;
    private final Folder folder;
    private final Choices choices;
    private final Report report;

    public Publication(Destination to, Folder folder, Choices choices, Report report) {
        this.to = to;
        this.folder = folder;
        this.choices = choices;
        this.report = report;
    }

    /** Everything is planned before anything is sent, so that a missing right or too little money stops it at the start. */
    public void run() {
        folder.skipped().forEach((path, why) -> report.file("skip", path, why));
        Optional<Sender> sender = choices.dryRun ? Optional.empty() : Optional.of(new Sender(to, report));
        List<Change> changes = new ArrayList<>();
        Cost cost = Cost.NONE;
        BigInteger headroom = BigInteger.ZERO;
        for (Change change : candidates()) {
            Plan plan = change.plan();
            if (!plan.writes().isEmpty()) {
                changes.add(change);
                headroom = headroom.max(plan.headroom(to.author().market()));
                cost = cost.plus(
                        plan.writes().size(), plan.gasAt(to.author().market().price()), plan.royalties());
                if (choices.dryRun) {
                    describe(change, plan);
                }
            }
        }
        if (changes.isEmpty()) {
            report.note("Nothing to do: the site has "
                    + (folder.files().size() == 1
                            ? "the file"
                            : "all " + Report.count(folder.files().size(), "file")) + " already.");
            return;
        }
        report.note(Report.count(changes.size(), "change") + " in " + Report.count(cost.transactions, "transaction")
                + " will cost about " + cost + ".");
        if (sender.isEmpty()) {
            report.note("This was a dry run. Nothing was sent.");
            return;
        }
        requireFunds(cost.total().add(headroom));
        Cost paid = send(sender.get(), changes, cost.transactions);
        report.note("Published to wttp://" + to.site() + Percent.encodeIllegal(to.prefix()) + "/ in "
                + Report.count(paid.transactions, "transaction") + ", for " + paid + ".");
    }

    private Cost send(Sender sender, List<Change> changes, int expected) {
        Cost paid = Cost.NONE;
        for (Change change : changes) {
            Plan plan = change.plan();
            describe(change, plan);
            for (Write write : plan.writes()) {
                paid = paid.plus(1, sender.send(write), write.call().value());
                report.progress(paid.transactions, Math.max(expected, paid.transactions));
            }
        }
        return paid;
    }

    /** Deletions come last, when no page uses what they remove. */
    private List<Change> candidates() {
        Stream<Change> uploads = folder.files().stream()
                .map(entry -> new Change(
                        "upload", to.prefix() + entry.path(), Report.count(entry.size(), "byte") + " in ", () -> {
                            Payload payload = Payload.of(entry, choices.compress);
                            return to.planner()
                                    .update(
                                            to.prefix() + entry.path(),
                                            payload.properties(),
                                            payload.body(),
                                            to.signer().address());
                        }));
        if (!choices.delete) {
            return uploads.toList();
        }
        Predicate<String> held = folder.holds();
        Stream<Change> deletions = to.pathsEverWritten(choices.fromBlock).stream()
                .filter(path -> !held.test(path.substring(to.prefix().length())))
                .map(path -> new Change(
                        "delete",
                        path,
                        "in ",
                        () -> to.planner()
                                .stored(path)
                                .chain(stored ->
                                        stored.filter(StoredFile::isFile).isPresent()
                                                ? to.planner().delete(path)
                                                : Uni.createFrom().item(Plan.NOTHING))));
        return Stream.concat(uploads, deletions).toList();
    }

    private void describe(Change change, Plan plan) {
        report.file(
                change.verb,
                change.path,
                change.detail + Report.count(plan.writes().size(), "transaction"));
        plan.warnings().forEach(warning -> report.note("         " + warning));
    }

    private void requireFunds(BigInteger needed) {
        BigInteger balance = to.author()
                .node()
                .mempool()
                .balance(to.signer().address(), BlockTag.LATEST)
                .await()
                .indefinitely();
        if (balance.compareTo(needed) < 0) {
            throw new Refusal(to.signer().address() + " has " + Report.coins(balance) + " and needs "
                    + Report.coins(needed) + " to cover the fees' upper bound, so nothing was sent.");
        }
    }
}
