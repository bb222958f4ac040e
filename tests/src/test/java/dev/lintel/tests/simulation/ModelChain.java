package dev.lintel.tests.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bloom;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.History;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.StateReader;
import dev.lintel.protocols.resource.PathQuery;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** A chain with one site whose pages are numbers. Calls are answered only when the simulation gets round to them. */
final class ModelChain implements Node, History {
    static final ChainId ID = ChainId.of(7);
    static final Address SITE = new Address("0x" + "a".repeat(40));
    private static final Address OTHER = new Address("0x" + "b".repeat(40));
    static final Address STORE = new Address("0x" + "c".repeat(40));
    static final Address CLOCK = new Address("0x" + "d".repeat(40));
    private static final Signature REQUEST = Signature.parse("request(string[],(string,string)[])");
    private static final Signature CLEAR = Signature.parse("ClearPathCache(string[])");

    /** A page, its Cache-Control, the contract that has its value, and the paths by which that may announce a change. */
    record Page(String path, String cacheControl, Address holder, List<String> announcements) {
        /** It declares events, and emits none. */
        boolean isSilent() {
            return !cacheControl.isEmpty() && announcements.isEmpty();
        }
    }

    /** Its value is a third of the block's number, so it is often the same from one block to the next. */
    private static final Page TIMED = new Page("/timed", "", CLOCK, List.of());

    static final List<Page> PAGES = List.of(
            new Page("/a", "evm-events", SITE, List.of("/a", "/a", "/*", "*")),
            new Page("/b/c?x=1", "evm-events", SITE, List.of("/b/c", "/b/c?x=1", "/b/*", "/*/c?x=*")),
            new Page("/shared", "evm-events=\"" + OTHER + "/data\"", OTHER, List.of("/data", "/*", "*")),
            new Page("/plain", "", SITE, List.of()),
            new Page("/deep", "", STORE, List.of()),
            new Page("/silent", "evm-events", STORE, List.of()),
            TIMED);

    /** A page's value is 0 while it does not exist. */
    record Block(BlockHeader header, Map<Page, Integer> values, List<Log> logs) {}

    final List<Runnable> waitingCalls = new ArrayList<>();
    final Map<BlockRef, Block> everMined = new HashMap<>();
    private final List<Block> canonical = new ArrayList<>();
    private final boolean honoursPins;
    private final StateReader state;
    private final Without without;
    private int counter;

    ModelChain(Without without, ModelState.Kind kind) {
        this.without = without;
        this.honoursPins = without != Without.ONE_BLOCK;
        this.state = new ModelState(this, kind, without);
        append(PAGES.stream().collect(Collectors.toMap(page -> page, page -> ++counter)), null, null);
    }

    Block head() {
        return canonical.get(canonical.size() - 1);
    }

    boolean isCanonical(BlockRef block) {
        return block.number() < canonical.size()
                && canonical.get((int) block.number()).header.ref().equals(block);
    }

    void mineEmpty() {
        append(head().values, null, null);
    }

    /** Changes or deletes a page. As on real sites, the making of one that did not exist is not announced. */
    void mineChange(Random random) {
        Page page = PAGES.get(random.nextInt(PAGES.size()));
        Map<Page, Integer> values = new HashMap<>(head().values);
        boolean existed = values.get(page) != 0;
        values.put(page, existed && random.nextInt(3) == 0 ? 0 : ++counter);
        boolean announced = existed && !page.announcements.isEmpty();
        append(
                values,
                page.holder,
                announced ? page.announcements.get(random.nextInt(page.announcements.size())) : null);
    }

    void orphan(int depth) {
        canonical
                .subList(Math.max(1, canonical.size() - depth), canonical.size())
                .clear();
    }

    private void append(Map<Page, Integer> stored, Address announcer, String path) {
        Map<Page, Integer> values = new HashMap<>(stored);
        values.put(TIMED, 1 + canonical.size() / 3);
        BlockRef ref =
                new BlockRef(canonical.size(), Bytes.utf8("block " + ++counter).keccak());
        List<Log> logs = path == null
                ? List.of()
                : List.of(new Log(
                        ref,
                        ref.hash(),
                        0,
                        announcer,
                        List.of(CLEAR.topic()),
                        AbiEncoder.encode(CLEAR.parameters(), Values.of(Values.of(path)))));
        Bytes parent = canonical.isEmpty() ? Bytes.EMPTY : head().header.ref().hash();
        Block block = new Block(new BlockHeader(ref, parent, Instant.EPOCH, Bloom.of(logs), logs.size()), values, logs);
        canonical.add(block);
        everMined.put(ref, block);
    }

    @Override
    public Uni<CallResult> call(Call call, BlockTag at) {
        Optional<Values> request = REQUEST.match(call.data());
        if (request.isEmpty()) {
            return Uni.createFrom()
                    .item(new CallResult.Returned(Bytes.wrap(Arrays.copyOf("5219".getBytes(UTF_8), 32))));
        }
        return Uni.createFrom()
                .emitter(reply -> waitingCalls.add(() -> reply.complete(new CallResult.Returned(
                        answer(request.get(), honoursPins ? everMined.get((BlockRef) at) : head())))));
    }

    /** The value comes twice, in two chunks, so that a body read across two blocks shows. */
    private static Bytes answer(Values request, Block block) {
        Page page = pageOf(request);
        String path = new PathQuery(page.path).path();
        boolean first = request.list(1, Values.class).stream()
                .noneMatch(parameter -> parameter.string(0).equals("chunk"));
        int value = block.values.get(page);
        return AbiEncoder.encode(
                TupleType.parse("(uint256,string,(string,string)[])"),
                Values.of(
                        BigInteger.valueOf(value == 0 ? 404 : 200),
                        value + " ",
                        first
                                ? Values.of(
                                        Values.of("Cache-Control", page.cacheControl),
                                        Values.of("web3-next-chunk", path + "?chunk=1"))
                                : Values.of()));
    }

    static Optional<Page> pageOf(Call call) {
        return REQUEST.match(call.data()).map(ModelChain::pageOf);
    }

    private static Page pageOf(Values request) {
        String path = "/" + String.join("/", request.list(0, String.class));
        return PAGES.stream()
                .filter(it -> new PathQuery(it.path).path().equals(path))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public StateReader state() {
        return state;
    }

    @Override
    public Uni<BlockHeader> latest() {
        return Uni.createFrom().item(() -> head().header);
    }

    @Override
    public Uni<BlockHeader> highest() {
        return latest();
    }

    @Override
    public <T> Uni<List<T>> callAll(List<Call> calls, BlockTag at, Check<T> check) {
        throw new AssertionError("web3:// makes no batch of calls");
    }

    @Override
    public boolean hearsEveryEndpoint() {
        return true;
    }

    @Override
    public Uni<Bytes> code(Address account, BlockTag at) {
        // NUMBER, or PUSH0, and then a return.
        return Uni.createFrom()
                .item(Bytes.fromHex(
                        account.equals(CLOCK) && without != Without.BLOCK_OPCODES ? "0x435ff3" : "0x5f5ff3"));
    }

    @Override
    public Uni<Bytes> storage(Address account, Bytes slot, BlockTag at) {
        return Uni.createFrom().item(Bytes.wrap(new byte[32]));
    }

    @Override
    public Uni<List<BlockHeader>> headers(long from, long to) {
        return Uni.createFrom()
                .item(LongStream.rangeClosed(from, to)
                        .mapToObj(number -> canonical.get((int) number).header)
                        .toList());
    }

    @Override
    public Uni<List<Log>> logs(List<BlockHeader> blocks, Set<Bytes> signatures) {
        return Uni.createFrom()
                .item(blocks.stream()
                        .flatMap(block -> everMined.get(block.ref()).logs.stream())
                        .toList());
    }

    @Override
    public boolean announceHeadsTo(Runnable listener) {
        return false;
    }
}
