package dev.lintel.protocols.verify;

import dev.lintel.evm.CannotVerify;
import dev.lintel.evm.Header;
import dev.lintel.evm.Lacks;
import dev.lintel.evm.ProvenState;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Turns what readings lack into orders, each of which can be checked by itself. */
final class Orders {
    /** Slots that lack the same node may lack no other, as after a small change. So only some are asked for at first. */
    private static final int FOR_A_MISSING_NODE = 32;

    private static final int SLOTS_IN_A_PROOF = 256;

    /** A slot weighs one, and an order's reply has some megabytes at most. */
    private static final int MOST_WEIGHT = 512;

    private static final int ACCOUNT_WEIGHT = 4;
    private static final int CODE_WEIGHT = 8;

    private Orders() {}

    /** {@code mayHaveCode} passes the accounts whose code is likely to be at hand once their proof has shown its hash. */
    static List<ProofSource.Order> of(List<Lacks> all, Header header, Predicate<BigInteger> mayHaveCode) {
        Map<BigInteger, Set<BigInteger>> slots = new LinkedHashMap<>();
        Set<BigInteger> code = new HashSet<>();
        Map<BigInteger, Integer> perNode = new HashMap<>();
        for (Lacks lacks : all) {
            Stream.concat(lacks.accounts().stream(), lacks.code().stream())
                    .forEach(account -> slots.putIfAbsent(account, new LinkedHashSet<>()));
            lacks.code().stream()
                    .filter(account -> !(lacks.accounts().contains(account) && mayHaveCode.test(account)))
                    .forEach(code::add);
            lacks.slots().forEach((slot, missing) -> {
                if (perNode.getOrDefault(missing, 0) < FOR_A_MISSING_NODE
                        && slots.computeIfAbsent(slot.address(), any -> new LinkedHashSet<>())
                                .add(slot.key())) {
                    perNode.merge(missing, 1, Integer::sum);
                }
            });
        }
        List<ProofSource.Order> orders = packed(slots.entrySet().stream()
                .flatMap(it -> proofsOf(it.getKey(), it.getValue(), code.contains(it.getKey())))
                .toList());
        all.stream()
                .flatMapToLong(lacks -> lacks.oldestHeader().stream())
                .min()
                .ifPresent(oldest -> orders.add(new ProofSource.Order(
                        List.of(),
                        LongStream.range(oldest, header.number()).boxed().toList())));
        return orders;
    }

    /** What an answer proves, by hash. Empty unless it proves all that was ordered. */
    static Optional<Map<BigInteger, byte[]>> check(ProofSource.Order order, Header header, List<Bytes> answer) {
        Map<BigInteger, byte[]> byHash = new HashMap<>();
        answer.forEach(preimage -> byHash.put(preimage.keccak().unsigned(), preimage.toArray()));
        ProvenState state = new ProvenState(header);
        try {
            return state.read(byHash::get, view -> touch(order, view)).value().map(any -> state.used());
        } catch (CannotVerify provenToBeOfAnotherKind) {
            // The reading that ordered it will find that too.
            return Optional.of(state.used());
        }
    }

    static boolean touch(ProofSource.Order order, ProvenState.View view) {
        for (ProofSource.Account account : order.accounts()) {
            BigInteger address = account.address().bytes().unsigned();
            view.account(address);
            account.slots().forEach(slot -> view.storage(address, slot.unsigned()));
            if (account.withCode()) {
                view.code(address);
            }
        }
        order.headers().stream().findFirst().ifPresent(oldest -> view.blockHash(oldest - 1));
        return true;
    }

    private static Stream<ProofSource.Account> proofsOf(BigInteger account, Set<BigInteger> slots, boolean withCode) {
        List<Bytes> keys = slots.stream().map(Bytes::word).toList();
        return IntStream.iterate(0, from -> from == 0 || from < keys.size(), from -> from + SLOTS_IN_A_PROOF)
                .mapToObj(from -> new ProofSource.Account(
                        Address.ofWord(Bytes.word(account)),
                        keys.subList(from, Math.min(keys.size(), from + SLOTS_IN_A_PROOF)),
                        withCode && from == 0));
    }

    private static List<ProofSource.Order> packed(List<ProofSource.Account> accounts) {
        List<ProofSource.Order> orders = new ArrayList<>();
        int from = 0;
        int weight = 0;
        for (int i = 0; i < accounts.size(); i++) {
            weight += ACCOUNT_WEIGHT
                    + accounts.get(i).slots().size()
                    + (accounts.get(i).withCode() ? CODE_WEIGHT : 0);
            if (weight >= MOST_WEIGHT || i == accounts.size() - 1) {
                orders.add(new ProofSource.Order(accounts.subList(from, i + 1), List.of()));
                from = i + 1;
                weight = 0;
            }
        }
        return orders;
    }
}
