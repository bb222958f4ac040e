package dev.lintel.pipeline.follow;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Log;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keeps one step's logs within a Kafka record, however many a contract emits. What it drops only clears more. */
final class LogBudget {
    private static final int MOST_LOGS = 2000;
    private static final int MOST_DATA = 256 * 1024;

    private LogBudget() {}

    /**
     * Over the budget, the contracts that take most of it keep one log each, without data, which clears their own sites. Empty if
     * even one for each contract is too much.
     */
    static Optional<List<Log>> fit(List<Log> logs) {
        if (holds(logs)) {
            return Optional.of(logs);
        }
        List<List<Log>> heaviestFirst = logs.stream()
                .collect(Collectors.groupingBy(Log::address, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .sorted(Comparator.comparingDouble(
                        its -> -Math.max((double) its.size() / MOST_LOGS, (double) dataOf(its) / MOST_DATA)))
                .toList();
        long count = logs.size();
        long data = dataOf(logs);
        Set<Address> abridged = new HashSet<>();
        for (List<Log> its : heaviestFirst) {
            if (count > MOST_LOGS || data > MOST_DATA) {
                abridged.add(its.get(0).address());
                count -= its.size() - 1;
                data -= dataOf(its);
            }
        }
        Map<Boolean, List<Log>> parts =
                logs.stream().collect(Collectors.partitioningBy(log -> abridged.contains(log.address())));
        return Optional.of(Stream.concat(
                                requireNonNull(parts.get(false)).stream(),
                                Log.oneForEachContract(requireNonNull(parts.get(true))).stream())
                        .toList())
                .filter(LogBudget::holds);
    }

    static boolean holds(List<Log> logs) {
        return logs.size() <= MOST_LOGS && dataOf(logs) <= MOST_DATA;
    }

    private static long dataOf(List<Log> logs) {
        return logs.stream().mapToLong(log -> log.data().size()).sum();
    }
}
