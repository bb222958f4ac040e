package dev.lintel.protocols.write;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.esp.EspFormat;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.esp.Registry;
import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Plans an account's writes to an ESP registry. */
public final class RegistryPlanner {
    private static final int TRIAL_BYTES = 1024;

    /** What registering so many bytes is estimated at, with Ethereum's prices. */
    private static final long TRIAL_GAS = 853_000;

    /** Nodes' estimates differ a little, which must not change how a file is cut. */
    private static final double ALIKE = 1.05;

    private final Author author;
    private final Address address;

    public RegistryPlanner(Author author, Address address) {
        this.author = author;
        this.address = address;
    }

    public Uni<Plan> register(Bytes data, Address publisher) {
        Bytes point = EspFormat.addressOf(data);
        return royalties(List.of(point))
                .chain(stored -> stored.containsKey(point)
                        // The registry charges nothing for a point that has lost its publisher, whatever its getter
                        // says.
                        ? new Registry(author.node(), address)
                                .publisher(point, BlockTag.LATEST)
                                .chain(owner -> author.single(
                                        address,
                                        Registry.REGISTER.encode(data, publisher),
                                        owner.equals(Address.ZERO)
                                                ? BigInteger.ZERO
                                                : stored.getOrDefault(point, BigInteger.ZERO)))
                                .map(plan -> plan.warning(List.of("The data point " + point
                                        + " exists already. Registering it again only pays its royalty.")))
                        : author.single(address, Registry.REGISTER.encode(data, publisher), BigInteger.ZERO));
    }

    /** With no amount, the whole balance. */
    public Uni<Plan> collect(Optional<BigInteger> amount, Address withdrawTo) {
        return new Registry(author.node(), address)
                .balance(author.account(), BlockTag.LATEST)
                .chain(balance -> {
                    if (balance.signum() == 0 || amount.orElse(balance).compareTo(balance) > 0) {
                        throw Problem.CONFLICT.because(
                                author.account() + " has " + balance + " wei of royalties to collect.");
                    }
                    return author.single(
                            address, Registry.COLLECT.encode(amount.orElse(balance), withdrawTo), BigInteger.ZERO);
                });
    }

    public Uni<Plan> changePublisher(Bytes point, Address publisher) {
        return author.single(address, Registry.CHANGE_PUBLISHER.encode(point, publisher), BigInteger.ZERO);
    }

    /** How many times Ethereum's gas the node estimates for storing new data. At least 1. */
    Uni<Double> gasFactor() {
        byte[] data = new byte[TRIAL_BYTES];
        ThreadLocalRandom.current().nextBytes(data);
        for (int i = 0; i < data.length; i++) {
            // A zero is cheaper, and the same chain must give the same factor each time.
            data[i] |= 1;
        }
        return author.node()
                .mempool()
                .estimateGas(author.call(
                        address, Registry.REGISTER.encode(Bytes.wrap(data), author.account()), BigInteger.ZERO))
                .map(gas -> (double) gas.orElse(0) / TRIAL_GAS)
                .map(factor -> factor < ALIKE ? 1 : factor);
    }

    /** The royalty of each of these points that exists. */
    Uni<Map<Bytes, BigInteger>> royalties(List<Bytes> points) {
        return sizes(points)
                .map(sizes -> IntStream.range(0, points.size())
                        .filter(i -> sizes.get(i).signum() > 0)
                        .mapToObj(points::get)
                        .toList())
                .chain(stored -> numbers(address, stored, Registry.ROYALTY::encode)
                        .map(royalties -> IntStream.range(0, stored.size())
                                .boxed()
                                .collect(Collectors.toMap(stored::get, royalties::get))));
    }

    Uni<List<BigInteger>> sizes(List<Bytes> points) {
        return EspRegistries.storageOf(author.node(), address, BlockTag.LATEST)
                .chain(storage -> numbers(
                        storage.orElseThrow(() -> Registry.notEsp(address)), points, EspFormat.INSTANCE::sizeCall));
    }

    private Uni<List<BigInteger>> numbers(Address contract, List<Bytes> points, UnaryOperator<Bytes> question) {
        return points.isEmpty()
                ? Uni.createFrom().item(List.of())
                : author.node()
                        .callAll(
                                points.stream()
                                        .map(point -> Call.to(contract, question.apply(point)))
                                        .toList(),
                                BlockTag.LATEST,
                                (index, answer) -> Optional.of(answer)
                                        .filter(word -> word.size() == 32)
                                        .map(Bytes::unsigned));
    }
}
