package dev.lintel.evm;

import static java.math.BigInteger.ZERO;

import java.math.BigInteger;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The state under a header, as far as some preimages prove it. Not for several threads at once.
 *
 * <p>Where one is missing it answers with a zero, so that one run finds as much as it can of what is to be fetched. That is why it can be read only through {@link #read}, which gives no result that rests on such a guess. */
public final class ProvenState {
    private final Header header;
    private final Map<BigInteger, byte[]> used = new LinkedHashMap<>();
    private final Set<BigInteger> codeHashes = new HashSet<>();
    private final Map<BigInteger, Optional<byte[]>> leaves = new HashMap<>();
    private final Map<Lacks.Slot, BigInteger> slots = new HashMap<>();
    private long usedBytes;

    /** Either a value, or what is lacking for one. */
    public record Reading<T>(Optional<T> value, Lacks lacks) {}

    public ProvenState(Header header) {
        if (header.stateRoot().signum() == 0 || header.stateRoot().equals(Trie.EMPTY_ROOT)) {
            throw new CannotVerify("its chain keeps its state in another kind of tree");
        }
        this.header = header;
    }

    public Header header() {
        return header;
    }

    /** What has been proven stays, so a later reading may be given other preimages.
     *
     * @throws CannotVerify only if nothing was lacking */
    public <T> Reading<T> read(Preimages preimages, Function<View, T> reading) {
        View view = new View(preimages);
        try {
            T value = reading.apply(view);
            return new Reading<>(Optional.of(value).filter(it -> view.lacks.isEmpty()), view.lacks);
        } catch (CannotVerify perhapsOfAGuess) {
            if (view.lacks.isEmpty()) {
                throw perhapsOfAGuess;
            }
            return new Reading<>(Optional.empty(), view.lacks);
        }
    }

    /** The preimages that the readings so far have needed, by hash. */
    public Map<BigInteger, byte[]> used() {
        return Collections.unmodifiableMap(used);
    }

    public long usedBytes() {
        return usedBytes;
    }

    /** Whether one of those is an account's code. */
    public boolean isCode(BigInteger hash) {
        return codeHashes.contains(hash);
    }

    /** The state during one reading. */
    public final class View implements StateView {
        private final Preimages given;
        private final Lacks lacks = new Lacks();

        private View(Preimages given) {
            this.given = given;
        }

        /** The account's RLP, which is empty if it does not exist. */
        public byte[] leafOf(BigInteger address) {
            try {
                return leaves.computeIfAbsent(
                                address,
                                key -> ofThisKind(
                                        () -> Trie.get(header.stateRoot(), Words.bytes(key, 20), this::preimage)))
                        .orElse(Words.NO_BYTES);
            } catch (Trie.MissingNode missing) {
                if (!lacks.isFull()) {
                    lacks.accounts.add(address);
                }
                return Words.NO_BYTES;
            }
        }

        @Override
        public AccountState account(BigInteger address) {
            byte[] leaf = leafOf(address);
            return leaf.length == 0 ? AccountState.ABSENT : ofThisKind(() -> AccountState.of(leaf));
        }

        @Override
        public byte[] code(BigInteger address) {
            AccountState account = account(address);
            byte[] code = account.hasCode() ? preimage(account.codeHash()) : Words.NO_BYTES;
            if (code == null || lacks.accounts.contains(address)) {
                lacks.code.add(address);
            }
            codeHashes.add(account.codeHash());
            return code == null ? Words.NO_BYTES : code;
        }

        @Override
        public BigInteger storage(BigInteger address, BigInteger key) {
            Lacks.Slot slot = new Lacks.Slot(address, key);
            BigInteger root = account(address).storageRoot();
            if (!leaves.containsKey(address)) {
                return lacking(slot, address);
            }
            try {
                return slots.computeIfAbsent(
                        slot,
                        same -> ofThisKind(() -> Trie.get(root, Words.bytes(key, Words.SIZE), this::preimage)
                                .map(Trie::slotIn)
                                .orElse(ZERO)));
            } catch (Trie.MissingNode missing) {
                return lacking(slot, missing.hash);
            }
        }

        @Override
        public BigInteger blockHash(long number) {
            Header later = header;
            for (long at = header.number() - 1; at > number; at--) {
                byte[] parent = preimage(later.field("parentHash"));
                if (parent == null) {
                    lacks.oldestHeader = Math.min(lacks.oldestHeader, number + 1);
                    return ZERO;
                }
                later = ofThisKind(() -> new Header(parent));
            }
            return later.field("parentHash");
        }

        private BigInteger lacking(Lacks.Slot slot, BigInteger firstMissing) {
            if (!lacks.isFull()) {
                lacks.slots.put(slot, firstMissing);
            }
            return ZERO;
        }

        private byte @Nullable [] preimage(BigInteger hash) {
            byte[] bytes = used.get(hash);
            if (bytes == null) {
                bytes = given.of(hash);
                if (bytes != null) {
                    used.put(hash, bytes);
                    usedBytes += bytes.length;
                }
            }
            return bytes;
        }
    }

    /** Bytes that have the right hash are the chain's own, so if they cannot be read, no node is at fault. */
    private static <T> T ofThisKind(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (Trie.MissingNode missing) {
            throw missing;
        } catch (IllegalArgumentException otherForm) {
            throw new CannotVerify("its chain keeps its state in another kind of tree");
        }
    }
}
