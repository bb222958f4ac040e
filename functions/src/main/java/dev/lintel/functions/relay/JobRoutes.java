package dev.lintel.functions.relay;

import dev.lintel.functions.cache.ChainViews;
import dev.lintel.functions.http.OperatorToken;
import dev.lintel.functions.http.Paging;
import dev.lintel.functions.http.Query;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.write.SignedTransaction;
import dev.lintel.schemas.JobStatus;
import dev.lintel.store.relay.Job;
import dev.lintel.store.relay.Jobs;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** {@code /v1/relay/{chain}/jobs}. A job is only stored here. The pipeline sends it. */
@Singleton
public class JobRoutes {
    private static final Pattern ID = Pattern.compile("job_[0-9a-f]{64}");

    private final RelayIntake intake;
    private final Admission admission;
    private final Jobs jobs;
    private final Chains chains;
    private final ChainViews views;
    private final OperatorToken token;

    JobRoutes(
            RelayIntake intake, Admission admission, Jobs jobs, Chains chains, ChainViews views, OperatorToken token) {
        this.intake = intake;
        this.admission = admission;
        this.jobs = jobs;
        this.chains = chains;
        this.views = views;
        this.token = token;
    }

    public Uni<?> submit(HttpServerRequest request) {
        return intake.take(request, (target, body) -> {
            List<SignedTransaction> signed = JobForm.read(body, target.chain());
            Job fresh = Job.of(signed, System.currentTimeMillis());
            views.remindPipeline(target.chain());
            return jobs.get(fresh.id())
                    .chain(known ->
                            known.map(it -> again(target, it, signed)).orElseGet(() -> create(target, fresh, signed)))
                    .invoke(job -> {
                        request.response()
                                .setStatusCode(202)
                                .putHeader("Location", "/v1/relay/" + job.chain() + "/jobs/" + job.id());
                        Replies.json(request, JobForm.describe(job));
                    });
        });
    }

    public Uni<?> get(HttpServerRequest request) {
        ChainId chain = chains.named(request.getParam("chain"));
        String id = request.getParam("id");
        Uni<Optional<Jobs.Stored>> found =
                ID.matcher(id).matches() ? jobs.get(id) : Uni.createFrom().item(Optional.empty());
        return found.map(stored -> stored.map(Jobs.Stored::job)
                        .filter(job -> job.chain().equals(chain))
                        .orElseThrow(() -> Problem.NOT_FOUND.because(
                                "There is no job " + Text.quote(id) + " on chain " + chain + ".")))
                .invoke(job -> Replies.json(request, JobForm.describe(job)));
    }

    public Uni<?> list(HttpServerRequest request) {
        token.require(request);
        Query query = new Query(request, "after", "limit");
        return jobs.list(
                        chains.named(request.getParam("chain")),
                        query.position().orElse(Long.MAX_VALUE),
                        query.limit() + 1)
                .invoke(found -> Replies.json(
                        request,
                        Paging.of(
                                "jobs",
                                found,
                                query.limit(),
                                it -> Long.toString(it.position()),
                                it -> Optional.of(JobForm.summary(it.job())))));
    }

    /** A twin of this request may have stored the job meanwhile, and its being sent would then fail these checks. */
    private Uni<Job> create(RelayIntake.Target target, Job job, List<SignedTransaction> signed) {
        return Uni.createFrom()
                .deferred(() -> admission.requireAllowed(target, signed))
                .chain(() -> admission.requireViable(target, signed, 0))
                .chain(() -> open(new Jobs.Stored(job, 0), signed))
                .onFailure(LintelException.class)
                .recoverWithUni(refusal -> jobs.get(job.id())
                        .map(twin -> twin.orElseThrow(() -> refusal).job()));
    }

    /** A job that failed without using a nonce goes on if it now could. Any other stays as it is. */
    private Uni<Job> again(RelayIntake.Target target, Jobs.Stored known, List<SignedTransaction> signed) {
        Job job = known.job();
        if (!job.mayReopen()) {
            return Uni.createFrom().item(job);
        }
        Instant now = Instant.now();
        return Uni.createFrom()
                .deferred(() -> admission.requireAllowed(target, signed))
                .chain(() -> admission.requireViable(target, signed, job.next()))
                .chain(() -> target.node().latest())
                .chain(head -> open(
                        new Jobs.Stored(
                                job.reopened(now.toEpochMilli()).announce(JobStatus.PENDING, job, head.ref(), now),
                                known.version()),
                        signed))
                .onFailure(failure -> failure instanceof LintelException && !LintelException.isOutage(failure))
                .recoverWithItem(job);
    }

    /** A writer that loses to the pipeline or to a twin answers with what won. */
    private Uni<Job> open(Jobs.Stored stored, List<SignedTransaction> signed) {
        return jobs.open(stored, signed.stream().map(SignedTransaction::raw).toList())
                .chain(won -> won
                        ? Uni.createFrom().item(stored.job())
                        : jobs.get(stored.job().id())
                                .map(theirs -> theirs.orElse(stored).job()));
    }
}
