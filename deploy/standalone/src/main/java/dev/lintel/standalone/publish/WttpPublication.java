package dev.lintel.standalone.publish;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.write.Plan;
import dev.lintel.protocols.write.Write;
import dev.lintel.protocols.wttp.SiteCalls;
import dev.lintel.protocols.wttp.StoredFile;
import dev.lintel.standalone.send.Draft;
import dev.lintel.standalone.send.Journal;
import dev.lintel.standalone.send.Report;
import dev.lintel.standalone.send.Sender;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Makes a WTTP site equal to a folder. It plans from what the chain has, so a run that was cut off is simply run again. */
public final class WttpPublication {

    /** A change to one path. It is planned anew before it is sent, so that only one file is in memory. */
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

    public WttpPublication(Destination to, Folder folder, Choices choices, Report report) {
        this.to = to;
        this.folder = folder;
        this.choices = choices;
        this.report = report;
    }

    /** Everything is planned before anything is sent, so that a missing right or too little money stops it at the start. */
    public void run(Journal journal) {
        run(choices.sender(to.account(), journal, report), true);
    }

    /** {@code asks} is false if the cost has been agreed to already. */
    void run(Optional<Sender> sender, boolean asks) {
        folder.skipped().forEach((path, why) -> report.file("skip", path, why));
        folder.redirects()
                .faults()
                .forEach(fault -> report.note("Gateways will pass over part of _redirects. " + fault));
        Mempool.Market market = to.account().author().market();
        Map<Change, List<Bytes>> changes = new LinkedHashMap<>();
        Cost cost = Cost.NONE;
        long largest = 0;
        for (Change change : candidates()) {
            Plan plan = change.plan();
            if (!plan.writes().isEmpty()) {
                changes.put(change, chunksOf(plan));
                largest = plan.writes().stream().mapToLong(Write::gas).reduce(largest, Math::max);
                cost = cost.plus(plan.writes().size(), plan.gasAt(market.price()), plan.royalties());
                if (choices.dryRun()) {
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
            report.note(Choices.DRY_RUN);
            return;
        }
        sender.get().prepare(new Sender.Cost(cost.gas, cost.royalties, largest));
        if (asks) {
            report.confirm("Publish?", "Nothing was sent.");
        }
        Cost paid = send(sender.get(), changes, cost.transactions);
        report.note("Published to " + to.url() + " in " + Report.count(paid.transactions, "transaction") + ", for "
                + paid + ".");
    }

    /** A chunk's royalty is set when it is first stored, so a file that shares one with a file under way has to wait for that. */
    private Cost send(Sender sender, Map<Change, List<Bytes>> changes, int expected) {
        sender.expect(expected);
        Set<Bytes> underWay = new HashSet<>();
        changes.forEach((change, chunks) -> {
            if (!Collections.disjoint(underWay, chunks)) {
                sender.finish();
                underWay.clear();
            }
            underWay.addAll(chunks);
            Plan plan = change.plan();
            describe(change, plan);
            plan.writes().forEach(write -> sender.send(Draft.of(write)));
        });
        Sender.Paid paid = sender.finish();
        return new Cost(paid.transactions(), paid.fees(), paid.value());
    }

    private static List<Bytes> chunksOf(Plan plan) {
        return plan.writes().stream()
                .flatMap(write -> SiteCalls.chunksIn(write.call().data()).stream())
                .map(Bytes::keccak)
                .toList();
    }

    /** Deletions come last, when no page uses what they remove. */
    private List<Change> candidates() {
        Stream<Change> uploads = folder.files().stream()
                .map(entry -> new Change(
                        "upload", to.prefix() + entry.path(), Report.count(entry.size(), "byte") + " in ", () -> {
                            Payload payload = Payload.of(entry, choices.compress());
                            return to.planner()
                                    .update(
                                            to.prefix() + entry.path(),
                                            payload.properties(),
                                            payload.body(),
                                            to.account().address());
                        }));
        if (!choices.delete()) {
            return uploads.toList();
        }
        Predicate<String> held = folder.holds();
        Stream<Change> deletions = to.pathsEverWritten(choices.fromBlock()).stream()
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
}
