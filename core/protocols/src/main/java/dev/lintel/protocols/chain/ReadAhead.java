package dev.lintel.protocols.chain;

import dev.lintel.protocols.runtime.Parties;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** A node that can be told of calls which are likely to come, so that their answers are on the way. Each answer is used once. */
public final class ReadAhead implements Node {
    private record Question(Call call, BlockTag at) {}

    private final Node node;
    private final Map<Question, CompletableFuture<Optional<CallResult>>> coming = new ConcurrentHashMap<>();

    public ReadAhead(Node node) {
        this.node = node;
    }

    /** Starts some work now. Its failure goes only to whoever asks for its result. */
    public static <T> Uni<T> begun(Uni<T> work, Parties parties) {
        CompletableFuture<T> result = work.subscribeAsCompletionStage(parties.context());
        return Uni.createFrom().completionStage(result::copy);
    }

    /** An answer of more than {@code mostBytes} is not kept, and is asked for again if it is wanted. */
    public void start(Call call, BlockTag at, int mostBytes, Parties parties) {
        Question question = new Question(call, at);
        if (node.readsAhead() && !coming.containsKey(question)) {
            coming.put(
                    question,
                    Uni.createFrom()
                            .deferred(() -> node.call(call, at))
                            .map(result -> Optional.of(result).filter(it -> sizeOf(it) <= mostBytes))
                            .subscribeAsCompletionStage(parties.context()));
        }
    }

    /** Drops the answers that have not been wanted. */
    public void forget() {
        coming.clear();
    }

    @Override
    public Uni<CallResult> call(Call call, BlockTag at) {
        return Uni.createFrom().deferred(() -> {
            CompletableFuture<Optional<CallResult>> early = coming.remove(new Question(call, at));
            return early == null
                    ? node.call(call, at)
                    : Uni.createFrom()
                            .completionStage(early.copy())
                            .chain(kept -> kept.map(result -> Uni.createFrom().item(result))
                                    .orElseGet(() -> node.call(call, at)));
        });
    }

    @Override
    public Uni<BlockHeader> latest() {
        return node.latest();
    }

    @Override
    public Uni<BlockRef> blockToRead() {
        return node.blockToRead();
    }

    @Override
    public Uni<CallResult> construct(Bytes creationCode) {
        return node.construct(creationCode);
    }

    @Override
    public StateReader state() {
        return node.state();
    }

    @Override
    public boolean readsAhead() {
        return node.readsAhead();
    }

    @Override
    public Uni<BlockHeader> highest() {
        return node.highest();
    }

    @Override
    public <T> Uni<List<T>> callAll(List<Call> calls, BlockTag at, Check<T> check) {
        return node.callAll(calls, at, check);
    }

    @Override
    public Uni<Bytes> code(Address account, BlockTag at) {
        return node.code(account, at);
    }

    @Override
    public Uni<Optional<Bytes>> codeIfOffered(Address account, BlockTag at) {
        return node.codeIfOffered(account, at);
    }

    @Override
    public Uni<Bytes> storage(Address account, Bytes slot, BlockTag at) {
        return node.storage(account, slot, at);
    }

    @Override
    public Uni<Optional<Bytes>> storageIfOffered(Address account, Bytes slot, BlockTag at) {
        return node.storageIfOffered(account, slot, at);
    }

    private static int sizeOf(CallResult result) {
        return (result instanceof CallResult.Reverted revert ? revert.data() : ((CallResult.Returned) result).data())
                .size();
    }
}
