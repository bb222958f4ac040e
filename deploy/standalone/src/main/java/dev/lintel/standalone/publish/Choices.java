package dev.lintel.standalone.publish;

import dev.lintel.standalone.send.Account;
import dev.lintel.standalone.send.Journal;
import dev.lintel.standalone.send.Report;
import dev.lintel.standalone.send.Sender;
import java.util.Optional;

/** The options of {@code lintel publish} that change what is done. */
public record Choices(boolean dryRun, boolean compress, boolean delete, Optional<Long> fromBlock) {
    static final String DRY_RUN = "This was a dry run. Nothing was sent.";

    public static Choices compressing(boolean compress) {
        return new Choices(false, compress, false, Optional.empty());
    }

    /** Empty in a dry run. */
    Optional<Sender> sender(Account account, Journal journal, Report report) {
        return dryRun ? Optional.empty() : Optional.of(Sender.of(account, journal, report));
    }
}
