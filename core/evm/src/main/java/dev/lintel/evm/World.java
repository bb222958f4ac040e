package dev.lintel.evm;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The state during a request: a view, with writes over it that can be undone. It notes what is read of the view. */
final class World implements StateView {
    private static final byte[] DELEGATION = {(byte) 0xef, 0x01, 0x00};
    private static final int DELEGATION_SIZE = 23;

    private final StateView before;
    private final List<Runnable> undo = new ArrayList<>();
    private final Map<BigInteger, AccountState> accounts = new HashMap<>();
    private final Map<BigInteger, byte[]> code = new HashMap<>();
    private final Map<Lacks.Slot, BigInteger> storage = new HashMap<>();
    private final Map<Lacks.Slot, BigInteger> transientStorage = new HashMap<>();

    /** Addresses and slots. */
    private final Map<Object, Boolean> warm = new HashMap<>();

    /** The accounts that this request has created, and whether each has destroyed itself. */
    private final Map<BigInteger, Boolean> created = new HashMap<>();

    final Set<BigInteger> read = new LinkedHashSet<>();
    final Set<BigInteger> changeable = new LinkedHashSet<>();
    long refund;

    World(StateView before) {
        this.before = before;
    }

    @Override
    public AccountState account(BigInteger address) {
        noteChangeable(address);
        AccountState written = accounts.get(address);
        return written == null ? before.account(address) : written;
    }

    /** Since Cancun, code that is there and is no delegation stays for good. */
    @Override
    public byte[] code(BigInteger address) {
        byte[] own = code.computeIfAbsent(address, before::code);
        read.add(address);
        if (own.length == 0 || delegateIn(own).isPresent()) {
            noteChangeable(address);
        }
        return own;
    }

    @Override
    public BigInteger storage(BigInteger address, BigInteger slot) {
        BigInteger written = storage.get(new Lacks.Slot(address, slot));
        return written == null ? original(address, slot) : written;
    }

    @Override
    public BigInteger blockHash(long number) {
        return before.blockHash(number);
    }

    BigInteger original(BigInteger address, BigInteger slot) {
        noteChangeable(address);
        return before.storage(address, slot);
    }

    /** EIP-7702. */
    static Optional<BigInteger> delegateIn(byte[] code) {
        return code.length == DELEGATION_SIZE
                        && Arrays.equals(code, 0, DELEGATION.length, DELEGATION, 0, DELEGATION.length)
                ? Optional.of(Words.of(Arrays.copyOfRange(code, DELEGATION.length, DELEGATION_SIZE)))
                : Optional.empty();
    }

    /** EIP-161. */
    boolean isEmpty(BigInteger address) {
        AccountState account = account(address);
        return account.nonce().signum() == 0 && account.balance().signum() == 0 && !account.hasCode();
    }

    boolean canPay(BigInteger address, BigInteger value) {
        return value.signum() == 0 || account(address).balance().compareTo(value) >= 0;
    }

    void credit(BigInteger address, BigInteger wei) {
        if (wei.signum() != 0) {
            AccountState old = account(address);
            put(
                    accounts,
                    address,
                    new AccountState(old.nonce(), old.balance().add(wei), old.storageRoot(), old.codeHash()));
        }
    }

    void transfer(BigInteger from, BigInteger to, BigInteger wei) {
        credit(from, wei.negate());
        credit(to, wei);
    }

    /** Gives the nonce that was used. */
    BigInteger useNonce(BigInteger address) {
        AccountState old = account(address);
        put(
                accounts,
                address,
                new AccountState(old.nonce().add(ONE), old.balance(), old.storageRoot(), old.codeHash()));
        return old.nonce();
    }

    /** False if something is there already (EIP-684 and EIP-7610). */
    boolean create(BigInteger address) {
        AccountState old = account(address);
        if (old.nonce().signum() != 0 || old.hasCode() || !old.storageRoot().equals(Trie.EMPTY_ROOT)) {
            return false;
        }
        useNonce(address);
        put(created, address, false);
        return true;
    }

    void deploy(BigInteger address, byte[] runtime) {
        AccountState old = account(address);
        put(accounts, address, new AccountState(old.nonce(), old.balance(), old.storageRoot(), Words.keccak(runtime)));
        put(code, address, runtime);
    }

    /** Only an account that this request created is removed, at its end (EIP-6780). */
    void destroy(BigInteger address, BigInteger heir) {
        transfer(address, heir, account(address).balance());
        if (created.containsKey(address)) {
            credit(address, account(address).balance().negate());
            put(created, address, true);
        }
    }

    void removeDestroyed() {
        storage.keySet().removeIf(slot -> created.getOrDefault(slot.address(), false));
        created.forEach((address, destroyed) -> {
            if (destroyed) {
                accounts.put(address, AccountState.ABSENT);
                code.put(address, Words.NO_BYTES);
            }
        });
    }

    void store(BigInteger address, BigInteger slot, BigInteger value) {
        put(storage, new Lacks.Slot(address, slot), value);
    }

    BigInteger loadTransient(BigInteger address, BigInteger slot) {
        return transientStorage.getOrDefault(new Lacks.Slot(address, slot), ZERO);
    }

    void storeTransient(BigInteger address, BigInteger slot, BigInteger value) {
        put(transientStorage, new Lacks.Slot(address, slot), value);
    }

    /** Takes an address or a slot, and says whether it was cold (EIP-2929). */
    boolean warmUp(Object what) {
        boolean cold = !warm.containsKey(what);
        if (cold) {
            put(warm, what, true);
        }
        return cold;
    }

    void addRefund(long gas) {
        refund += gas;
        undo.add(() -> refund -= gas);
    }

    int checkpoint() {
        return undo.size();
    }

    void revertTo(int checkpoint) {
        while (undo.size() > checkpoint) {
            undo.remove(undo.size() - 1).run();
        }
    }

    private void noteChangeable(BigInteger address) {
        read.add(address);
        changeable.add(address);
    }

    private <K, V> void put(Map<K, V> map, K key, V value) {
        V old = map.put(key, value);
        undo.add(old == null ? () -> map.remove(key) : () -> map.put(key, old));
    }
}
