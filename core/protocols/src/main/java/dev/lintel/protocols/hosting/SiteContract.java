package dev.lintel.protocols.hosting;

import com.esaulpaugh.headlong.abi.TupleType;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.runtime.Resources;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The calls of {@code contracts/LintelSite.sol}, and its compiled form. */
public final class SiteContract {
    private static final Signature STORE = Signature.parse("store(bytes20,bytes[])");
    private static final Signature PUBLISH = Signature.parse("publish(bytes20,bytes[],uint56,uint40,uint24,uint48)");
    private static final Signature ACTIVATE = Signature.parse("activate(uint24)");
    private static final Signature SET_PUBLISHERS = Signature.parse("setPublishers(address[])");
    private static final Signature TRANSFER = Signature.parse("transferOwnership(address)");
    private static final Signature ACCEPT = Signature.parse("acceptOwnership()");
    private static final Signature STATUS = Signature.parse("status()");
    private static final Signature RELEASE = Signature.parse("release(uint256)");
    private static final Signature PIECES = Signature.parse("piecesOf(uint24)");
    private static final int TIP = 20;
    private static final int AT_ONCE = 64;

    private final Node node;
    private final Address address;

    /** A site as it is now. {@code live} is 0 before the first release. */
    public record Status(
            Bytes tip,
            int packs,
            int releases,
            int live,
            Address owner,
            Optional<Address> offeredTo,
            List<Address> publishers) {
        public static Status ofNew(Address owner) {
            return new Status(Bytes.wrap(new byte[TIP]), 0, 0, 0, owner, Optional.empty(), List.of());
        }

        public boolean mayPublish(Address account) {
            return account.equals(owner) || publishers.contains(account);
        }
    }

    /** {@code previous} was live when this one was published, and {@code size} is in bytes as they are stored. */
    public record Release(int number, long root, int previous, Instant time, int files, long size) {}

    private static final class Compiled {
        static final JsonNode ARTIFACT = read();
        static final Bytes CREATION = Bytes.fromHex(ARTIFACT.path("bytecode").asText());
        static final Bytes RUNTIME = Bytes.fromHex(ARTIFACT.path("runtime").asText());

        private static JsonNode read() {
            try {
                return new ObjectMapper().readTree(Resources.text(SiteContract.class, "LintelSite.json"));
            } catch (JsonProcessingException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    public SiteContract(Node node, Address address) {
        this.node = node;
        this.address = address;
    }

    /** Whoever sends it owns the site. */
    public static Bytes creationCode() {
        return Compiled.CREATION;
    }

    public static Bytes store(Bytes tip, List<Bytes> packs) {
        return STORE.encode(tip, Values.from(packs.stream()));
    }

    public static Bytes publish(Bytes tip, List<Bytes> packs, long root, Instant time, int files, long size) {
        return PUBLISH.encode(
                tip,
                Values.from(packs.stream()),
                BigInteger.valueOf(root),
                BigInteger.valueOf(time.getEpochSecond()),
                BigInteger.valueOf(files),
                BigInteger.valueOf(size));
    }

    public static Bytes tipAfter(Bytes tip, Bytes pack) {
        return Bytes.concat(List.of(tip, pack.keccak())).keccak().slice(0, TIP);
    }

    public static Bytes activate(int release) {
        return ACTIVATE.encode(BigInteger.valueOf(release));
    }

    public static Bytes setPublishers(List<Address> accounts) {
        return SET_PUBLISHERS.encode(Values.of(Values.from(accounts.stream())));
    }

    public static Bytes offerTo(Address account) {
        return TRANSFER.encode(account);
    }

    public static Bytes accept() {
        return ACCEPT.encode();
    }

    public static boolean isWrite(Bytes calldata) {
        return Stream.of(STORE, PUBLISH, ACTIVATE, SET_PUBLISHERS, TRANSFER, ACCEPT)
                .anyMatch(write -> calldata.startsWith(write.selector()));
    }

    /** Whether the address has this very code. */
    public Uni<Boolean> exists() {
        return node.code(address, BlockTag.LATEST).map(Compiled.RUNTIME::equals);
    }

    public Uni<Status> status() {
        return ask(List.of(STATUS.encode()), "(bytes20,uint24,uint24,uint24,address,address,address[])")
                .map(answers -> answers.get(0))
                .map(it -> new Status(
                        it.bytes(0),
                        it.number(1).intValue(),
                        it.number(2).intValue(),
                        it.number(3).intValue(),
                        it.address(4),
                        Optional.of(it.address(5)).filter(to -> !to.equals(Address.ZERO)),
                        it.list(6, Address.class)));
    }

    /** From one number to another, both included. */
    public Uni<List<Release>> releases(int first, int last) {
        return ask(numbered(RELEASE, first, last), "(uint56,uint24,uint40,uint24,uint48,uint64)")
                .map(answers -> IntStream.range(0, answers.size())
                        .mapToObj(i -> {
                            Values it = answers.get(i);
                            return new Release(
                                    first + i,
                                    it.number(0).longValue(),
                                    it.number(1).intValue(),
                                    Instant.ofEpochSecond(it.number(2).longValue()),
                                    it.number(3).intValue(),
                                    it.number(4).longValue());
                        })
                        .toList());
    }

    /** For each of the first packs, a word for each piece: 30 bytes of its hash, and its length. */
    public Uni<List<Bytes>> pieces(int packs) {
        return ask(numbered(PIECES, 1, packs), "(bytes)")
                .map(answers -> answers.stream().map(it -> it.bytes(0)).toList());
    }

    private static List<Bytes> numbered(Signature function, int first, int last) {
        return IntStream.rangeClosed(first, last)
                .mapToObj(number -> function.encode(BigInteger.valueOf(number)))
                .toList();
    }

    private Uni<List<Values>> ask(List<Bytes> questions, String types) {
        return Multi.createFrom()
                .items(() -> IntStream.iterate(0, at -> at < questions.size(), at -> at + AT_ONCE)
                        .boxed())
                .onItem()
                .transformToUniAndConcatenate(at -> node.callAll(
                        questions.stream()
                                .skip(at)
                                .limit(AT_ONCE)
                                .map(data -> Call.to(address, data))
                                .toList(),
                        BlockTag.LATEST,
                        (index, answer) -> AbiDecoder.tryDecode(TupleType.parse(types), answer)))
                .collect()
                .in(ArrayList<Values>::new, List::addAll)
                .map(List::copyOf);
    }
}
