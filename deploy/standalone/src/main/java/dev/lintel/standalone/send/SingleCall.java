package dev.lintel.standalone.send;

import static dev.lintel.standalone.send.Account.await;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;

/** For the commands that make one call of a site. */
public final class SingleCall {
    private final Account account;
    private final Report report;
    private final Sender sender;

    public SingleCall(Account account, Report report) {
        this.account = account;
        this.report = report;
        this.sender = Sender.of(account, Journal.of(Journal.usualPlace(), account), report);
    }

    public void send(Address contract, Bytes data, String question) {
        send(
                Draft.of(await(account.author().single(contract, data, BigInteger.ZERO))
                        .writes()
                        .get(0)),
                question);
    }

    /** Gets it mined, once the user has agreed to it. */
    public void send(Draft draft, String question) {
        BigInteger cost = account.costOf(draft.gas());
        sender.prepare(new Sender.Cost(cost, BigInteger.ZERO, draft.gas()));
        report.confirm(
                question + " That costs about " + Report.coins(cost) + " of the chain's coin.", "Nothing was sent.");
        sender.send(draft);
        sender.finish();
    }
}
