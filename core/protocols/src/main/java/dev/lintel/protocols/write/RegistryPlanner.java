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
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Plans an account's writes to an ESP registry. */
public final class RegistryPlanner {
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
