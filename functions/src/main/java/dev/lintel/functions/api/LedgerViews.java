package dev.lintel.functions.api;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.lintel.protocols.chain.Address;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Json;
import dev.lintel.schemas.RoyaltyPaid;
import dev.lintel.store.ledger.Accounts;
import dev.lintel.store.ledger.LedgerEntry;
import dev.lintel.store.ledger.LedgerState;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The bodies of the ledger's routes. Amounts are wei, as decimal strings. */
final class LedgerViews {
    private LedgerViews() {}

    record Summary(
            String balance,
            String earned,
            String collected,
            String royalties,
            String fees,
            History history,
            @Nullable Long blockNumber) {
        static Summary of(BigInteger balance, Accounts.Totals totals) {
            return new Summary(
                    balance.toString(),
                    totals.royalties().add(totals.fees()).toString(),
                    totals.collected().toString(),
                    totals.royalties().toString(),
                    totals.fees().toString(),
                    totals.state().map(History::of).orElse(History.NOT_BEGUN),
                    totals.state().map(state -> state.head().number()).orElse(null));
        }
    }

    record History(
            boolean complete,
            @Nullable Long fromBlock,
            @Nullable Long nextBlock,
            @Nullable Long toBlock,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Blocks> missing) {
        static final History NOT_BEGUN = new History(false, null, null, null, List.of());

        static History of(LedgerState state) {
            LedgerState.Backfill backfill = state.backfill();
            return new History(
                    backfill.done(),
                    backfill.from(),
                    backfill.next(),
                    backfill.to(),
                    state.gaps().stream()
                            .sorted(Comparator.comparingLong(LedgerState.Gap::from))
                            .map(gap -> new Blocks(gap.from(), gap.to()))
                            .toList());
        }
    }

    record Blocks(long fromBlock, long toBlock) {}

    /** {@code earned} is the part of a payment that went to the account which was asked about. */
    record Payment(
            String id,
            String time,
            String earned,
            @JsonUnwrapped RoyaltyPaid paid) {
        static Payment of(LedgerEntry entry, Address account) {
            CloudEvent<RoyaltyPaid> event =
                    EventType.ROYALTY_PAID.read(entry.event()).orElseThrow();
            BigInteger earned = entry.credits().stream()
                    .filter(credit -> credit.account().equals(account))
                    .map(LedgerEntry.Credit::wei)
                    .reduce(BigInteger.ZERO, BigInteger::add);
            return new Payment(event.id(), event.time(), earned.toString(), event.data());
        }
    }

    record Payments(@JsonInclude @Nullable String next, List<Payment> payments) {
        /** Every value is a number, a time, hex or a fixed word, so none needs quoting. */
        private static final List<String> COLUMNS = List.of(
                "id",
                "time",
                "blockNumber",
                "transactionHash",
                "dataPoint",
                "publisher",
                "payer",
                "amount",
                "publisherShare",
                "protocolFee",
                "earned",
                "attribution");

        String asCsv() {
            Stream<String> lines = payments.stream()
                    .map(Json::tree)
                    .map(row -> COLUMNS.stream()
                            .map(column -> row.path(column).asText())
                            .collect(joining(",")));
            return Stream.concat(Stream.of(String.join(",", COLUMNS)), lines).collect(joining("\r\n", "", "\r\n"));
        }
    }

    record ByDataPoint(@JsonInclude @Nullable String next, List<DataPoint> dataPoints) {}

    record DataPoint(String dataPoint, String earned) {}

    record ByDay(@JsonInclude @Nullable String next, List<Day> days) {}

    record Day(String day, String earned) {}
}
