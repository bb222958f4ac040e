package dev.lintel.standalone.send;

import static dev.lintel.standalone.send.Account.await;
import static dev.lintel.standalone.send.Polling.AGAIN;
import static dev.lintel.standalone.send.Polling.poll;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Authorization;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.protocols.sponsor.OperationMessage;
import dev.lintel.protocols.sponsor.UserOperation;
import dev.lintel.settings.load.Refusal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Has a gateway's sponsor get an account's writes mined. Nothing that is signed comes from the gateway: the operations are made here
 * from the drafts, their nonces come from the user's own node, and so does the word that they succeeded.
 */
final class SponsoredSender implements Sender {
    private static final int MOST_IN_A_JOB = 256;
    private static final int MOST_BYTES_IN_A_JOB = 2 << 20;
    private static final Pattern JOB = Pattern.compile("job_[0-9a-f]{64}");

    /** For the user's node to have what the gateway's has. */
    private static final Duration LAG = Duration.ofSeconds(30);

    private final Account account;
    private final Via via;
    private final Report report;
    private final RelayClient relay;
    private final JsonNode terms;
    private final List<Draft> drafts = new ArrayList<>();
    private int expected;
    private Paid paid = Paid.NOTHING;

    private record NewJob(
            List<OperationMessage> userOperations, @Nullable SignedAuthorization authorization) {}

    private record SignedAuthorization(ChainId chainId, Address address, long nonce, int yParity, Bytes r, Bytes s) {
        static SignedAuthorization of(Authorization it) {
            List<BigInteger> numbers = it.signatureNumbers();
            return new SignedAuthorization(
                    it.chain(),
                    it.delegate(),
                    it.nonce(),
                    numbers.get(0).intValue(),
                    Bytes.word(numbers.get(1)),
                    Bytes.word(numbers.get(2)));
        }
    }

    SponsoredSender(Account account, Via via, Report report) {
        this.account = account;
        this.via = via;
        this.report = report;
        this.relay = new RelayClient(via.gateway(), account.chain());
        this.terms = relay.get("/sponsor?account=" + account.address());
        if (!Address.tryParse(terms.path("delegate").asText()).equals(Optional.of(via.delegate()))) {
            throw new Refusal(
                    "The gateway wants the account to delegate to "
                            + Text.quote(terms.path("delegate").asText()) + ", and only " + via.delegate()
                            + " is known. A delegate has full control of an account, so nothing was signed. --sponsor-delegate names another that you trust.");
        }
        await(EntryPoint.requireAccount(account.author().node(), via.delegate()));
        if (terms.has("job")) {
            report.note("Waiting for the account's earlier sponsored job.");
            outcomeOf(terms.path("job"), done -> {});
        }
    }

    @Override
    public void prepare(Cost cost) {
        BigInteger balance = await(account.pool().balance(account.address(), BlockTag.LATEST));
        if (balance.compareTo(cost.royalties()) < 0) {
            throw new Refusal("A sponsor pays no royalties. They come to " + Report.coins(cost.royalties()) + ", and "
                    + account.address() + " has " + Report.coins(balance) + ", so nothing was sent.");
        }
        report.note("The gateway's sponsor pays the gas."
                + (cost.royalties().signum() > 0
                        ? " The royalties, " + Report.coins(cost.royalties())
                                + " of the chain's coin, come from your own account."
                        : ""));
        if (mustDelegate()) {
            report.note("For that, " + account.address() + " delegates to the account contract " + via.delegate()
                    + " (EIP-7702). The delegation lasts after this command, on this chain, until you remove it with 'lintel undelegate "
                    + account.chain() + "'.");
        }
    }

    @Override
    public void expect(int transactions) {
        expected = paid.transactions() + drafts.size() + transactions;
    }

    @Override
    public long nextNonce() {
        throw new Refusal("A sponsor pays for writes to its sites, and creates none.");
    }

    @Override
    public void send(Draft draft) {
        if (terms.path("sites")
                .valueStream()
                .noneMatch(
                        site -> Address.tryParse(site.path("site").asText()).equals(Optional.ofNullable(draft.to())))) {
            throw new Refusal("The gateway does not sponsor " + draft.to() + ", so nothing was signed.");
        }
        drafts.add(draft);
        if (drafts.size() == MOST_IN_A_JOB
                || drafts.stream().mapToInt(it -> it.data().size()).sum() > MOST_BYTES_IN_A_JOB) {
            finish();
        }
    }

    @Override
    public Paid finish() {
        if (drafts.isEmpty()) {
            return paid;
        }
        long first = await(EntryPoint.nonce(account.author().node(), account.address(), BlockTag.LATEST));
        List<UserOperation> operations = IntStream.range(0, drafts.size())
                .mapToObj(i -> UserOperation.of(drafts.get(i).writeBy(account), via.delegate(), first + i))
                .toList();
        drafts.clear();
        NewJob signed = new NewJob(
                operations.stream()
                        .map(it -> OperationMessage.of(it, account.signer().sign(it.hash(account.chain()))))
                        .toList(),
                mustDelegate()
                        ? SignedAuthorization.of(account.signer()
                                .authorize(
                                        account.chain(),
                                        via.delegate(),
                                        await(account.pool().nonce(account.address(), BlockTag.LATEST))))
                        : null);
        JsonNode job = outcomeOf(relay.post("/jobs", signed).path("id"), done -> {
            if (expected > 1) {
                int all = paid.transactions() + Math.min(done, operations.size());
                report.progress(all, Math.max(expected, all));
            }
        });
        if (!job.path("status").asText().matches("mined|finalized")) {
            throw new Refusal("The gateway says that the job is "
                    + Text.quote(job.path("status").asText()) + ": "
                    + Text.quote(job.path("error").asText()) + "." + AGAIN);
        }
        IntStream.range(0, operations.size())
                .forEach(i -> confirm(
                        operations.get(i),
                        job.path("transactions").path(i).path("transactionHash").asText()));
        return paid;
    }

    /** Refuses to replace another delegation unasked. */
    private boolean mustDelegate() {
        Optional<Address> present = account.delegate();
        if (present.filter(other -> !other.equals(via.delegate())).isPresent() && !via.replace()) {
            throw new Refusal(
                    account.address() + " has delegated to " + present.get()
                            + ", as a smart wallet does. A sponsored write would replace that, so nothing was signed. Use another key, or give --replace-delegation.");
        }
        return !present.equals(Optional.of(via.delegate()));
    }

    /** Waits for as long as the job makes progress. */
    private JsonNode outcomeOf(JsonNode id, IntConsumer progress) {
        if (!JOB.matcher(id.asText()).matches()) {
            throw new Refusal("The gateway named no job.");
        }
        String waitingFor = "";
        for (int done = 0; ; ) {
            int known = done;
            String said = waitingFor;
            JsonNode job = poll(
                    () -> Optional.of(relay.get("/jobs/" + id.asText()))
                            .filter(it -> !isPending(it)
                                    || succeededIn(it) > known
                                    || !obstacleIn(it).equals(said)),
                    "The sponsored job");
            done = Math.max(done, succeededIn(job));
            progress.accept(done);
            if (!isPending(job)) {
                return job;
            }
            waitingFor = obstacleIn(job);
            if (!waitingFor.isEmpty() && !waitingFor.equals(said)) {
                report.note("The gateway says " + Text.quote(waitingFor));
            }
        }
    }

    private void confirm(UserOperation operation, String transaction) {
        Instant deadline = Instant.now().plus(LAG);
        Refusal unconfirmed =
                new Refusal("The gateway says that the job was mined, and your node does not show that its operation "
                        + operation.nonce() + " succeeded." + AGAIN);
        Bytes hash = Bytes.tryHex(transaction).filter(it -> it.size() == 32).orElseThrow(() -> unconfirmed);
        Mempool.Receipt receipt = poll(
                () -> {
                    if (Instant.now().isAfter(deadline)) {
                        throw unconfirmed;
                    }
                    return await(account.pool().receipt(hash));
                },
                "The sponsor's transaction");
        if (!EntryPoint.succeededIn(receipt.logs(), operation.hash(account.chain()))) {
            throw unconfirmed;
        }
        paid = new Paid(
                paid.transactions() + 1,
                paid.fees().add(receipt.fee()),
                paid.value().add(operation.call().value()));
    }

    private static boolean isPending(JsonNode job) {
        return job.path("status").asText().equals("pending");
    }

    private static int succeededIn(JsonNode job) {
        return Math.max(0, Math.min(MOST_IN_A_JOB, job.path("succeeded").asInt()));
    }

    /** Why the next operation is not sent, if the gateway says. A wait for a turn is not worth telling. */
    private static String obstacleIn(JsonNode job) {
        return Optional.of(job.path("transactions")
                        .path(succeededIn(job))
                        .path("error")
                        .asText())
                .filter(why -> !why.startsWith("It waits"))
                .orElse("");
    }
}
