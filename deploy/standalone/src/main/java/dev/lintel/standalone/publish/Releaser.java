package dev.lintel.standalone.publish;

import static dev.lintel.standalone.send.Account.await;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.hosting.RedirectRules;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.standalone.release.Batches;
import dev.lintel.standalone.release.Layout;
import dev.lintel.standalone.send.Account;
import dev.lintel.standalone.send.Creation;
import dev.lintel.standalone.send.Draft;
import dev.lintel.standalone.send.Journal;
import dev.lintel.standalone.send.Report;
import dev.lintel.standalone.send.Sender;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;

/** Makes a folder the live release of a site with Lintel's own contract. It plans from what the site has, so a run that was cut off is simply run again. */
public final class Releaser {
    private static final int TRIAL_BYTES = 4096;

    /** PUSH2 4096, DUP1, PUSH1 12, PUSH1 0, CODECOPY, PUSH1 0, RETURN. */
    private static final Bytes TRIAL_HEAD = Bytes.fromHex("0x61100080600c6000396000f3");

    /** What that takes on Ethereum. */
    private static final double TRIAL_GAS = 53_000 + 216 * TRIAL_BYTES;

    /** Nodes' estimates differ a little, which must not change how a file is cut. */
    private static final double ALIKE = 1.025;

    private final Account account;
    private final Folder folder;
    private final Choices choices;
    private final Report report;
    private final List<RedirectRules.Rule> rules;

    /** What is to be sent. It is nothing if the live release is the folder already. */
    private record Plan(Layout.Release release, List<Batches.Batch> batches) {}

    public Releaser(Account account, Folder folder, Choices choices, Report report) {
        this.account = account;
        this.folder = folder;
        this.choices = choices;
        this.report = report;
        this.rules = folder.requireRules();
    }

    /** Empty in a dry run. */
    public Optional<Site> publishTo(Site site, Journal journal) {
        OwnSite.read(account.author().node(), site).requirePublisher(account.address());
        if (!choices.dryRun()) {
            Creation.abandon(journal, site.contract());
        }
        return publishTo(site, choices.sender(account, journal, report));
    }

    /** Empty in a dry run. */
    public Optional<Site> publishToNew(Creation creation, Journal journal) {
        Optional<Sender> sender = choices.sender(account, journal, report);
        Optional<Address> begun = creation.begun(
                address -> await(new SiteContract(account.author().node(), address).exists()) && isUnused(address));
        if (begun.isPresent()) {
            report.note("Going on with the site that an earlier run created.");
            return publishTo(new Site(account.chain(), begun.get()), sender);
        }
        Plan plan = plan(SiteContract.Status.ofNew(account.address()), List.of(), Optional.empty());
        Draft draft = creation.draft();
        return agreed(plan, Optional.of(draft), sender).map(it -> {
            it.expect(1 + plan.batches.size());
            Site site = new Site(account.chain(), creation.begin(it, draft));
            report.note("Creating the site " + site.contract() + ".");
            return send(it, site, plan, 1);
        });
    }

    /** Whether taking the site up replaces nothing: it has no release, or only this folder's. */
    private boolean isUnused(Address begun) {
        OwnSite now = OwnSite.read(account.author().node(), new Site(account.chain(), begun));
        return now.status().releases() == 0
                || new Releaser(account, folder, choices, Report.silent())
                        .planFor(now)
                        .batches
                        .isEmpty();
    }

    private Plan planFor(OwnSite now) {
        return plan(now.status(), await(now.contract().pieces(now.status().packs())), now.live());
    }

    private Optional<Site> publishTo(Site site, Optional<Sender> sender) {
        OwnSite now = OwnSite.read(account.author().node(), site);
        Plan plan = planFor(now);
        if (plan.batches.isEmpty()) {
            report.note("Nothing to do: release " + now.status().live() + " is live, and is the same as the folder.");
            return sender.map(any -> site);
        }
        return agreed(plan, Optional.empty(), sender).map(it -> {
            it.expect(plan.batches.size());
            return send(it, site, plan, now.status().releases() + 1);
        });
    }

    private Plan plan(SiteContract.Status status, List<Bytes> listings, Optional<SiteContract.Release> live) {
        folder.skipped().forEach((path, why) -> report.file("skip", path, why));
        Batches batches = new Batches(account.author().gasCap(), gasFactor());
        Layout layout = new Layout(listings, batches.largestPiece());
        folder.files().stream()
                .filter(entry -> !entry.path().equals(RedirectRules.PATH))
                .forEach(entry -> {
                    Payload payload = Payload.of(entry, choices.compress());
                    long added = layout.add(
                            entry.path(), payload.type(), payload.encoding().orElse(""), payload.body());
                    if (added > 0) {
                        report.file(
                                "upload",
                                entry.path(),
                                Report.count(entry.size(), "byte") + ", stored in " + Report.count(added, "new byte"));
                    }
                });
        layout.add(rules);
        Layout.Release release = layout.finish();
        return new Plan(
                release,
                live.filter(it -> it.root() == release.root()).isPresent()
                        ? List.of()
                        : batches.of(release, status.tip(), Instant.now()));
    }

    /** Shows the cost, and gives the sender if the plan is to be sent. */
    private Optional<Sender> agreed(Plan plan, Optional<Draft> creation, Optional<Sender> sender) {
        long toCreate = creation.map(Draft::gas).orElse(0L);
        long gas =
                toCreate + plan.batches.stream().mapToLong(Batches.Batch::gas).sum();
        report.note(String.format(
                Locale.ROOT,
                "%s of %s, in %s, will take about %,d gas and cost about %s of the chain's coin.",
                creation.isPresent() ? "A new site with a release" : "A release",
                Report.count(plan.release.files(), "file"),
                Report.count(plan.batches.size() + creation.stream().count(), "transaction"),
                gas,
                Report.coins(account.costOf(gas))));
        if (sender.isEmpty()) {
            report.note(Choices.DRY_RUN);
        } else {
            sender.get()
                    .prepare(new Sender.Cost(
                            account.costOf(toCreate
                                    + plan.batches.stream()
                                            .mapToLong(Batches.Batch::limit)
                                            .sum()),
                            BigInteger.ZERO,
                            plan.batches.stream()
                                    .mapToLong(Batches.Batch::limit)
                                    .reduce(toCreate, Math::max)));
            report.confirm("Publish?", "Nothing was sent.");
        }
        return sender;
    }

    private Site send(Sender sender, Site site, Plan plan, int number) {
        plan.batches.forEach(
                batch -> sender.send(new Draft(site.contract(), batch.data(), BigInteger.ZERO, batch.limit())));
        Sender.Paid paid = sender.finish();
        report.note("Release " + number + " is live. That took " + Report.count(paid.transactions(), "transaction")
                + " and " + Report.coins(paid.fees()) + " of the chain's coin.");
        return site;
    }

    /** From the node's estimate for storing bytes that do not compress, since a rollup charges for them as it posts them. */
    private double gasFactor() {
        byte[] noise = new byte[TRIAL_BYTES];
        new Random(0).nextBytes(noise);
        noise[0] = 0;
        double factor = await(account.pool()
                                .estimateCreation(
                                        account.address(), Bytes.concat(List.of(TRIAL_HEAD, Bytes.wrap(noise)))))
                        .orElse(0)
                / TRIAL_GAS;
        return factor < ALIKE ? 1 : factor;
    }
}
