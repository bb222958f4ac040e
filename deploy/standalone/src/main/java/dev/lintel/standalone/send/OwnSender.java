package dev.lintel.standalone.send;

import static dev.lintel.standalone.send.Account.await;
import static dev.lintel.standalone.send.Polling.AGAIN;
import static dev.lintel.standalone.send.Polling.poll;

import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.settings.load.Refusal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.LongStream;

/** Signs an account's transactions and gets them mined in order. It waits for one only when too many are under way. */
final class OwnSender implements Sender {
    /** What geth's pool keeps for one account. */
    private static final int AT_ONCE = 16;

    private static final Duration CHECK_EVERY = Duration.ofSeconds(2);

    /** For another of a provider's nodes to have a receipt. */
    private static final Duration LAG = Duration.ofSeconds(30);

    /** A transaction that so many blocks have left out, in at least so long, offers too small a tip. */
    private static final int BLOCKS_PASSED = 3;

    private static final Duration TIME_PASSED = Duration.ofSeconds(10);
    private static final int MOST_RAISES = 10;

    private final Account account;
    private final Mempool pool;
    private final Journal journal;
    private final Report report;
    private final Deque<Offer> underWay = new ArrayDeque<>();
    private long nonce;
    private int expected;
    private Paid paid = Paid.NOTHING;
    private BigInteger approvedPrice;

    /** First sees what an interrupted run left in the pool through, so that plans are made on its result. */
    OwnSender(Account account, Journal journal, Report report) {
        this.account = account;
        this.pool = account.pool();
        this.journal = journal;
        this.report = report;
        this.approvedPrice = account.author().market().price();
        nonce = mined();
        LongStream.range(nonce - AT_ONCE, nonce).forEach(done -> journal.remove(nameOf(done)));
        for (Optional<Offer> own = leftWaiting(); own.isPresent(); own = leftWaiting()) {
            underWay.add(own.get());
            nonce++;
        }
        long pending = Math.max(nonce, await(pool.pendingNonce(account.address())));
        if (pending > mined()) {
            report.note("Waiting for the account's earlier transactions, up to nonce " + (pending - 1)
                    + ", to be mined. One that was sent from elsewhere, and is stuck, must be replaced from there.");
            finish();
            nonce = poll(
                    () -> Optional.of(mined()).filter(mined -> mined >= await(pool.pendingNonce(account.address()))),
                    "The account's earlier transactions");
        } else {
            underWay.clear();
            nonce = pending;
        }
        paid = Paid.NOTHING;
    }

    @Override
    public void prepare(Cost cost) {
        account.requireFunds(cost.gas().add(cost.royalties()), cost.largestGas());
    }

    @Override
    public void expect(int transactions) {
        expected = paid.transactions() + underWay.size() + transactions;
    }

    @Override
    public long nextNonce() {
        return nonce;
    }

    /** A node may refuse a transaction for those before it, for their number or for the money that they hold. It is then tried later. */
    @Override
    public void send(Draft draft) {
        if (underWay.size() == AT_ONCE) {
            awaitOldest();
        }
        while (true) {
            Offer offer = new Offer(nonce, draft, approved(await(pool.market())), List.of());
            journal.put(nameOf(nonce), offer);
            Optional<String> refusal = broadcast(offer);
            if (refusal.isEmpty()) {
                underWay.add(offer);
                nonce++;
                return;
            }
            journal.remove(nameOf(nonce));
            if (underWay.isEmpty()) {
                throw new Refusal("The transaction with nonce " + nonce + " was not taken. " + refusal.get() + AGAIN);
            }
            awaitOldest();
        }
    }

    @Override
    public Paid finish() {
        while (!underWay.isEmpty()) {
            awaitOldest();
        }
        return paid;
    }

    /** By the account's nonce, since the next write builds on this one and another of the provider's nodes may be asked about it. */
    private void awaitOldest() {
        long oldest = underWay.getFirst().nonce();
        Watch watch = new Watch();
        poll(
                () -> {
                    if (mined() > oldest) {
                        return Optional.of(true);
                    }
                    watch.check();
                    return Optional.empty();
                },
                "The transaction with nonce " + oldest);
        Offer offer = underWay.removeFirst();
        journal.remove(nameOf(oldest));
        Mempool.Receipt receipt = receiptOf(offer);
        if (!receipt.succeeded()) {
            throw new Refusal("The transaction with nonce " + oldest + " reverted in block "
                    + receipt.block().number() + ". Someone else may have written to the site meanwhile." + AGAIN);
        }
        paid = new Paid(
                paid.transactions() + 1,
                paid.fees().add(receipt.fee()),
                paid.value().add(offer.draft().value()));
        if (expected > 1) {
            report.progress(paid.transactions(), Math.max(expected, paid.transactions()));
        }
    }

    /** Looks after the transactions while the oldest is not mined. */
    private final class Watch {
        private Instant checkedAt = Instant.now();
        private Instant since = checkedAt;
        private OptionalLong sinceBlock = OptionalLong.empty();

        void check() {
            Instant now = Instant.now();
            if (now.isBefore(checkedAt.plus(CHECK_EVERY))) {
                return;
            }
            checkedAt = now;
            Mempool.Market market = await(pool.market());
            long head = await(account.author().node().latest()).number();
            sinceBlock = OptionalLong.of(sinceBlock.orElse(head));
            Offer oldest = underWay.getFirst();
            boolean passedOver = head - sinceBlock.getAsLong() >= BLOCKS_PASSED
                    && now.isAfter(since.plus(TIME_PASSED))
                    && oldest.replaced().size() < MOST_RAISES;
            if (passedOver || market.baseFee().compareTo(oldest.fees().maxFee()) > 0) {
                replaceAll(market);
                since = now;
                sinceBlock = OptionalLong.of(head);
            } else if (!isKnown(oldest)) {
                underWay.forEach(OwnSender.this::broadcast);
            }
        }
    }

    private void replaceAll(Mempool.Market market) {
        report.note("The transaction with nonce " + underWay.getFirst().nonce()
                + " is stuck. Replacing it, and any after it, at a higher fee.");
        List<Offer> raised =
                underWay.stream().map(offer -> offer.raised(account, market)).toList();
        approved(raised.get(0).fees());
        underWay.clear();
        underWay.addAll(raised);
        for (Offer offer : raised) {
            journal.put(nameOf(offer.nonce()), offer);
            Optional<String> refusal = broadcast(offer);
            if (refusal.isPresent() && offer.nonce() == mined()) {
                throw new Refusal("The transaction with nonce " + offer.nonce() + " could not be replaced. "
                        + refusal.get() + AGAIN);
            }
        }
    }

    private Mempool.Market approved(Mempool.Market fees) {
        if (fees.price().compareTo(approvedPrice.shiftLeft(1)) > 0) {
            report.confirm(
                    "Gas now costs more than twice what it did. Go on?",
                    "Stopped, since gas has become dearer." + AGAIN);
            approvedPrice = fees.price();
        }
        return fees;
    }

    /** A refusal is none if it comes of the transaction's having been mined a moment ago. */
    private Optional<String> broadcast(Offer offer) {
        Bytes signed = offer.signedBy(account);
        return await(pool.broadcast(signed)).filter(refusal -> !await(pool.knows(signed.keccak())));
    }

    private Mempool.Receipt receiptOf(Offer offer) {
        Instant start = Instant.now();
        List<Bytes> hashes = offer.hashes(account);
        return poll(
                () -> {
                    if (Instant.now().isAfter(start.plus(LAG))) {
                        throw new Refusal(
                                "Another transaction of the account took the nonce " + offer.nonce() + "." + AGAIN);
                    }
                    return hashes.stream()
                            .flatMap(hash -> await(pool.receipt(hash)).stream())
                            .findFirst();
                },
                "The transaction with nonce " + offer.nonce());
    }

    private Optional<Offer> leftWaiting() {
        return journal.get(nameOf(nonce), Offer.class).filter(this::isKnown);
    }

    private boolean isKnown(Offer offer) {
        return offer.hashes(account).stream().anyMatch(hash -> await(pool.knows(hash)));
    }

    private long mined() {
        return await(pool.nonce(account.address(), BlockTag.LATEST));
    }

    private static String nameOf(long nonce) {
        return "nonce-" + nonce;
    }
}
