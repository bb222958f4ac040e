package dev.lintel.standalone.send;

import java.math.BigInteger;

/** Gets an account's writes mined in order, at its own cost or a sponsor's. */
public interface Sender {
    /** What some writes will take. {@code gas} and {@code royalties} are in wei. */
    record Cost(BigInteger gas, BigInteger royalties, long largestGas) {}

    /** For the transactions that have been mined. {@code fees} and {@code value} are in wei. */
    record Paid(int transactions, BigInteger fees, BigInteger value) {
        static final Paid NOTHING = new Paid(0, BigInteger.ZERO, BigInteger.ZERO);
    }

    /** First waits for what an interrupted run left under way, so that plans are made on its result. */
    static Sender of(Account account, Journal journal, Report report) {
        return account.via()
                .<Sender>map(via -> new SponsoredSender(account, via, report))
                .orElseGet(() -> new OwnSender(account, journal, report));
    }

    /** Refuses if the account cannot bear its part, and says what else the user should know before agreeing. */
    void prepare(Cost cost);

    /** For the progress bar: how many more there will be. */
    void expect(int transactions);

    /** The account's nonce for what is sent next, which decides the address of a contract that it creates. */
    long nextNonce();

    void send(Draft draft);

    /** Waits until all are mined. */
    Paid finish();
}
