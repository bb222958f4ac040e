package dev.lintel.standalone.doctor;

import dev.lintel.service.diagnosis.ChainDiagnosis;
import dev.lintel.service.polling.FollowingCost;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.Locale;

/** A checkup in plain words. */
public final class CheckupText {
    private CheckupText() {}

    public static void print(Checkup checkup, PrintWriter out) {
        for (Checkup.Chain chain : checkup.chains()) {
            ChainDiagnosis found = chain.diagnosis();
            out.println("Chain " + chain.chainId() + (chain.name() == null ? "" : " (" + chain.name() + ")"));
            found.endpoints().forEach(endpoint -> print(endpoint, out));
            out.println("  " + found.summary());
            out.println("  " + found.freshness());
            FollowingCost cost = found.callsPerDay();
            Long blockTime = found.blockTimeMillis();
            if (cost != null && blockTime != null) {
                out.printf(
                        Locale.ROOT,
                        "  With a block every %s s, following takes about %,d calls a day, or %,d while pages are being read.%n",
                        BigDecimal.valueOf(blockTime, 3).stripTrailingZeros().toPlainString(),
                        cost.idle(),
                        cost.busy());
            } else if (found.promises().invalidation()) {
                out.println("  The chain has too few blocks to say how many calls a day following it takes.");
            }
            out.println();
        }
        for (Checkup.NearEndpoint endpoint : checkup.near()) {
            out.println("NEAR " + endpoint.network() + ", " + endpoint.name() + ": "
                    + (endpoint.servesReads() ? "serves reads" : endpoint.detail()));
        }
        out.println(checkup.ok() ? "Every endpoint can serve reads." : "Some endpoints cannot serve reads.");
    }

    private static void print(ChainDiagnosis.Endpoint endpoint, PrintWriter out) {
        out.println("  Endpoint " + endpoint.name()
                + (endpoint.use().equals("all") ? "" : ", for " + endpoint.use().replace("follower", "the follower"))
                + (endpoint.servesReads() ? "" : ": cannot serve reads"));
        for (ChainDiagnosis.Check check : endpoint.checks()) {
            out.println("    %-8s%-25s%s"
                    .formatted(check.works(), check.title(), check.detail())
                    .stripTrailing());
            if (check.loss() != null) {
                out.println(" ".repeat(14) + check.loss());
            }
        }
    }
}
