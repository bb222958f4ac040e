package dev.lintel.standalone.cli;

import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.settings.load.Refusal;
import dev.lintel.standalone.publish.Choices;
import dev.lintel.standalone.publish.Folder;
import dev.lintel.standalone.publish.Releaser;
import dev.lintel.standalone.send.Account;
import dev.lintel.standalone.send.Creation;
import dev.lintel.standalone.send.Journal;
import dev.lintel.standalone.send.Report;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Publishes a folder to the dev chain, and again whenever it has changed and then stood still, as it does when a build has ended. */
final class FolderWatch implements AutoCloseable {
    private static final long POLL_MILLIS = 300;

    private final Path dir;
    private final Account account;
    private final Journal journal;
    private final PrintWriter out;
    private final ScheduledExecutorService poller = Executors.newSingleThreadScheduledExecutor();
    private final Site site;
    private String published;
    private String seen;

    FolderWatch(Path dir, Account account, Journal journal, PrintWriter out) {
        this.dir = dir;
        this.account = account;
        this.journal = journal;
        this.out = out;
        this.published = stamp();
        this.seen = published;
        this.site = releaser()
                .publishToNew(new Creation(account, journal, dir, SiteContract.creationCode()), journal)
                .orElseThrow();
    }

    Site site() {
        return site;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A look that fails says so itself.
    void start() {
        poller.scheduleWithFixedDelay(this::look, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        poller.shutdownNow();
    }

    private void look() {
        String before = seen;
        seen = stamp();
        if (seen.equals(before) && !seen.equals(published)) {
            published = seen;
            try {
                releaser().publishTo(site, journal);
                out.println("Published " + Text.quote(dir.toString()) + " again. Reload its page.");
            } catch (RuntimeException failure) {
                out.println("The last release stays live. " + failure.getMessage());
            }
            out.flush();
        }
    }

    private Releaser releaser() {
        return new Releaser(account, read(), Choices.compressing(true), Report.silent());
    }

    private Folder read() {
        return Folder.read(dir, List.of(), Optional.empty());
    }

    private String stamp() {
        try {
            return read().stamp();
        } catch (Refusal unreadable) {
            return String.valueOf(unreadable.getMessage());
        }
    }
}
