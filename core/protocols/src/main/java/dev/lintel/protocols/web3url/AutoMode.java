package dev.lintel.protocols.web3url;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Percent;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Auto mode: the path is a function and its arguments, and the query says how to call it and read its answer. */
final class AutoMode {
    private static final Pattern METHOD = Pattern.compile("[A-Za-z$_][A-Za-z0-9$_]*");
    private static final int MOST_NAMES = 32;

    private final Optional<String> method;
    private final List<Argument> arguments;
    private final AutoQuery query;

    AutoMode(PathQuery path, int maxDepth) {
        List<String> segments = path.segments();
        method = segments.stream().findFirst().map(Percent::decode);
        method.filter(name -> !METHOD.matcher(name).matches()).ifPresent(name -> {
            throw Problem.BAD_URL.because(
                    "The contract is in auto mode, and " + Text.quote(name) + " is not a valid method name.");
        });
        arguments = segments.stream()
                .skip(1)
                .map(segment -> Argument.parse(segment, maxDepth))
                .toList();
        query = new AutoQuery(path, maxDepth);
    }

    Uni<CallPlan> plan(Address caller, Address contract, Function<String, Uni<Address>> resolver) {
        Decoding decoding = query.decoding(typeOfLastArgument());
        Address from = query.from().orElse(caller);
        BigInteger value = query.value();
        OptionalLong blockNumber = query.blockNumber();
        Optional<Signature> function = method.map(name -> new Signature(name, parameterTypes()));
        return resolveNames(resolver).map(addresses -> {
            Values values = Values.from(arguments.stream().map(argument -> argument.valueWith(addresses)));
            Bytes calldata = function.map(it -> it.encode(values)).orElse(Bytes.EMPTY);
            return new CallPlan(new Call(from, contract, calldata, value), function, decoding, blockNumber);
        });
    }

    private TupleType<?> parameterTypes() {
        try {
            return TupleType.of(arguments.stream()
                    .map(argument -> argument.type().getCanonicalType())
                    .toArray(String[]::new));
        } catch (IllegalArgumentException tooLong) {
            throw Problem.OVER_LIMIT.because("The list of the arguments' types is too long.");
        }
    }

    private Uni<Map<Argument.Name, Address>> resolveNames(Function<String, Uni<Address>> resolver) {
        List<Argument.Name> names =
                arguments.stream().flatMap(Argument::names).distinct().toList();
        if (names.size() > MOST_NAMES) {
            throw Problem.OVER_LIMIT.because("The arguments hold more than the limit of " + MOST_NAMES + " names.");
        }
        return Multi.createFrom()
                .iterable(names)
                .onItem()
                .transformToUniAndConcatenate(
                        name -> resolver.apply(name.text()).map(address -> Map.entry(name, address)))
                .collect()
                .asMap(Map.Entry::getKey, Map.Entry::getValue);
    }

    private Optional<String> typeOfLastArgument() {
        return !arguments.isEmpty() && arguments.get(arguments.size() - 1).value() instanceof String fileName
                ? MediaTypes.extensionOf(fileName).flatMap(MediaTypes::ofExtension)
                : Optional.empty();
    }
}
