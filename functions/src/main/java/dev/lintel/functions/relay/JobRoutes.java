package dev.lintel.functions.relay;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.lintel.functions.cache.ChainViews;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.Computing;
import dev.lintel.functions.http.JsonBody;
import dev.lintel.functions.http.Paging;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.represent.Outgoing;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.write.SignedTransaction;
import dev.lintel.schemas.JobStatus;
import dev.lintel.schemas.Json;
import dev.lintel.service.http.OperatorToken;
import dev.lintel.service.http.Query;
import dev.lintel.store.relay.Job;
import dev.lintel.store.relay.Jobs;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code /v1/relay/{chain}/jobs}. A job is only stored here. The pipeline sends it. */
@Singleton
class JobRoutes implements ApiFeature {
    private static final Pattern ID = Pattern.compile("job_[0-9a-f]{64}");

    private final RelayIntake intake;
    private final Admission admission;
    private final SponsoredAdmission sponsored;
    private final Jobs jobs;
    private final Chains chains;
    private final ChainViews views;
    private final OperatorToken token;
    private final Computing computing;

    /** A job as it was given: what is stored of each item, and the checks of those from one place on. */
    private record Submission(Job job, List<Bytes> stored, IntFunction<Uni<?>> admit) {}

    private record JobPage(@JsonInclude @Nullable String next, List<JobView> jobs) {}

    JobRoutes(
            RelayIntake intake,
            Admission admission,
            SponsoredAdmission sponsored,
            Jobs jobs,
            Chains chains,
            ChainViews views,
            OperatorToken token,
            Computing computing) {
        this.computing = computing;
        this.intake = intake;
        this.admission = admission;
        this.sponsored = sponsored;
        this.jobs = jobs;
        this.chains = chains;
        this.views = views;
        this.token = token;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.post("/v1/relay/{chain}/jobs", this::submit)
                .get("/v1/relay/{chain}/jobs", this::list)
                .get("/v1/relay/{chain}/jobs/{id}", this::get);
    }

    private Uni<?> submit(HttpServerRequest request) {
        return intake.take(
                request,
                (target, body) -> read(target, body).chain(signed -> {
                    Job fresh = signed.job;
                    views.remindPipeline(target.chain());
                    return jobs.get(fresh.id())
                            .chain(known -> known.map(it -> again(target, it, signed))
                                    .orElseGet(() -> create(target, fresh, signed)))
                            .map(job -> Outgoing.json(JobView.whole(job))
                                    .accepted("/v1/relay/" + job.chain() + "/jobs/" + job.id()));
                }));
    }

    private Uni<Submission> read(RelayIntake.Target target, JsonBody body) {
        long now = System.currentTimeMillis();
        if (body.has(OperationForm.FIELD)) {
            return OperationForm.read(body, target.chain(), computing)
                    .emitOn(Threads.BLOCKING)
                    .map(all -> {
                        Job job = Job.of(target.chain(), all, now);
                        return new Submission(
                                job,
                                all.stream().map(Json::bytes).toList(),
                                from -> sponsored.admit(target, job.id(), all, from));
                    });
        }
        return JobForm.read(body, target.chain(), computing)
                .map(all -> new Submission(
                        Job.of(all, now),
                        all.stream().map(SignedTransaction::raw).toList(),
                        from -> admission
                                .requireAllowed(target, all)
                                .chain(() -> admission.requireViable(target, all, from))));
    }

    private Uni<?> get(HttpServerRequest request) {
        ChainId chain = chains.named(request.getParam("chain"));
        String id = request.getParam("id");
        Uni<Optional<Jobs.Stored>> found =
                ID.matcher(id).matches() ? jobs.get(id) : Uni.createFrom().item(Optional.empty());
        return found.map(stored -> stored.map(Jobs.Stored::job)
                        .filter(job -> job.chain().equals(chain))
                        .orElseThrow(() -> Problem.NOT_FOUND.because(
                                "There is no job " + Text.quote(id) + " on chain " + chain + ".")))
                .invoke(job -> Replies.json(request, JobView.whole(job)));
    }

    private Uni<?> list(HttpServerRequest request) {
        token.require(request);
        Query query = new Query(request, "after", "limit");
        return jobs.list(
                        chains.named(request.getParam("chain")),
                        query.position().orElse(Long.MAX_VALUE),
                        query.limit() + 1)
                .map(found -> Paging.of(found, query.limit(), it -> Long.toString(it.position())))
                .invoke(page ->
                        Replies.json(request, new JobPage(page.next(), page.as(it -> JobView.summary(it.job())))));
    }

    /** A twin of this request may have stored the job meanwhile, and its being sent would then fail these checks. */
    private Uni<Job> create(RelayIntake.Target target, Job job, Submission signed) {
        return Uni.createFrom()
                .deferred(() -> signed.admit.apply(0))
                .chain(() -> open(target, new Jobs.Stored(job, 0), signed))
                .chain(won -> won
                        ? Uni.createFrom().item(job)
                        : jobs.get(job.id())
                                .map(twin -> twin.map(Jobs.Stored::job).orElse(job)))
                .onFailure(LintelException.class)
                .recoverWithUni(refusal -> jobs.get(job.id())
                        .map(twin -> twin.orElseThrow(() -> refusal).job()));
    }

    /** A job that failed without using a nonce goes on if it now could. Any other stays as it is. */
    private Uni<Job> again(RelayIntake.Target target, Jobs.Stored known, Submission signed) {
        Job job = known.job();
        if (!job.mayReopen()) {
            return Uni.createFrom().item(job);
        }

        return Uni.createFrom()
                .deferred(() -> signed.admit.apply(job.next()))
                .chain(() -> target.node().latest())
                .chain(head -> reopen(target, job, head.ref(), signed))
                .onFailure(failure -> failure instanceof LintelException refusal
                        && !LintelException.isOutage(refusal)
                        && refusal.problem() != Problem.TOO_MANY_REQUESTS)
                .recoverWithItem(job);
    }

    /** The pipeline goes on saving a failed job until its blocks are final, so this takes its newest version until it wins. */
    private Uni<Job> reopen(RelayIntake.Target target, Job known, BlockRef head, Submission signed) {
        return jobs.get(known.id()).chain(found -> {
            Jobs.Stored stored = found.orElse(new Jobs.Stored(known, 0));
            Job job = stored.job();
            if (!job.mayReopen()) {
                return Uni.createFrom().item(job);
            }
            Instant now = Instant.now();
            Job reopened = job.reopened(now.toEpochMilli()).announce(JobStatus.PENDING, job, head, now);
            return open(target, new Jobs.Stored(reopened, stored.version()), signed)
                    .chain(won -> won ? Uni.createFrom().item(reopened) : reopen(target, job, head, signed));
        });
    }

    private Uni<Boolean> open(RelayIntake.Target target, Jobs.Stored stored, Submission signed) {
        return jobs.open(stored, signed.stored, target.client());
    }
}
