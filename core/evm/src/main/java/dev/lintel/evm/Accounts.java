package dev.lintel.evm;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;

import com.esaulpaugh.headlong.rlp.RLPEncoder;
import com.esaulpaugh.headlong.util.Integers;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The opcodes whose gas depends on the state: storage, calls, creations and SELFDESTRUCT. */
final class Accounts {
    private static final int WARM = 100;
    private static final int COLD_SLOT = 2100;
    private static final int COLD_ACCOUNT = 2600;
    private static final int NEW_ACCOUNT = 25_000;
    private static final int STIPEND = 2300;
    private static final int SET_SLOT = 20_000;
    private static final int RESET_SLOT = 2900;
    private static final int CLEARING_REFUND = 4800;
    private static final int LARGEST_CREATION = 49_152;
    private static final BigInteger LAST_NONCE = ONE.shiftLeft(Long.SIZE).subtract(ONE);

    private final World world;
    private final Rules rules;

    Accounts(World world, Rules rules) {
        this.world = world;
        this.rules = rules;
    }

    static BigInteger addressOf(BigInteger creator, BigInteger nonce) {
        return Words.address(Words.keccak(RLPEncoder.list(Words.bytes(creator, 20), Integers.toBytesUnsigned(nonce))));
    }

    /** Pays for its access. */
    BigInteger popAddress(Frame frame) {
        return access(frame, Words.address(frame.pop()));
    }

    void load(Frame frame) {
        BigInteger slot = frame.pop();
        frame.use(world.warmUp(new Lacks.Slot(frame.message.self(), slot)) ? COLD_SLOT : WARM);
        frame.push(world.storage(frame.message.self(), slot));
    }

    /** EIP-2200, at the prices of EIP-2929 and EIP-3529. */
    void store(Frame frame) {
        frame.requireWritable();
        BigInteger self = frame.message.self();
        BigInteger slot = frame.pop();
        BigInteger value = frame.pop();
        if (frame.gas <= STIPEND) {
            throw Halt.outOfGas();
        }
        BigInteger original = world.original(self, slot);
        BigInteger current = world.storage(self, slot);
        int firstWrite = original.signum() == 0 ? SET_SLOT : RESET_SLOT;
        frame.use((world.warmUp(new Lacks.Slot(self, slot)) ? COLD_SLOT : 0)
                + (long) (!value.equals(current) && current.equals(original) ? firstWrite : WARM));
        if (!value.equals(current)) {
            int clearings = original.signum() == 0 ? 0 : current.signum() - value.signum();
            world.addRefund((long) clearings * CLEARING_REFUND + (value.equals(original) ? firstWrite - WARM : 0));
            world.store(self, slot, value);
        }
    }

    /** Null if the call has failed before it began. */
    Step.@Nullable Message call(int op, Frame frame, boolean mayNest) {
        Step.Message own = frame.message;
        BigInteger asked = frame.pop();
        BigInteger target = Words.address(frame.pop());
        BigInteger value = op == Op.CALL || op == Op.CALLCODE ? frame.pop() : ZERO;
        Frame.Span input = frame.popSpan();
        Frame.Span output = frame.popSpan();
        boolean pays = value.signum() != 0;
        Halt.unless(!(pays && op == Op.CALL && own.isStatic()));
        access(frame, target);
        delegateOf(target).ifPresent(delegate -> access(frame, delegate));
        frame.use(!pays ? 0 : 9000 + (op == Op.CALL && world.isEmpty(target) ? NEW_ACCOUNT : 0));
        long given = asked.min(BigInteger.valueOf(allButA64th(frame))).longValue();
        frame.use(given);
        long gas = given + (pays ? STIPEND : 0);
        if (!mayNest || !world.canPay(own.self(), value)) {
            return refused(frame, gas);
        }
        frame.resume = end -> {
            frame.returned = end.output();
            frame.write(output, end.output());
            frame.push(Words.of(end.succeeded()));
        };
        boolean delegated = op == Op.DELEGATECALL;
        return new Step.Message(
                delegated ? own.caller() : own.self(),
                delegated || op == Op.CALLCODE ? own.self() : target,
                Optional.of(target),
                delegated ? own.value() : value,
                !delegated,
                frame.read(input),
                gas,
                own.isStatic() || op == Op.STATICCALL);
    }

    /** Null if the creation has failed before it began. */
    Step.@Nullable Message create(int op, Frame frame, boolean mayNest) {
        frame.requireWritable();
        BigInteger self = frame.message.self();
        BigInteger value = frame.pop();
        Frame.Span span = frame.popSpan();
        BigInteger salt = op == Op.CREATE2 ? frame.pop() : ZERO;
        frame.use(32_000 + (op == Op.CREATE2 ? 8 : 2) * Words.count(span.size()));
        Halt.unless(span.size() <= LARGEST_CREATION);
        if (!mayNest
                || !world.canPay(self, value)
                || world.account(self).nonce().equals(LAST_NONCE)) {
            return refused(frame, 0);
        }
        byte[] code = frame.read(span);
        BigInteger nonce = world.useNonce(self);
        BigInteger address = op == Op.CREATE
                ? addressOf(self, nonce)
                : Words.address(Words.keccak(ByteBuffer.allocate(85)
                        .put((byte) 0xff)
                        .put(Words.bytes(self, 20))
                        .put(Words.bytes(salt, Words.SIZE))
                        .put(Words.bytes(Words.keccak(code), Words.SIZE))
                        .array()));
        world.warmUp(address);
        long gas = allButA64th(frame);
        frame.use(gas);
        frame.resume = end -> {
            frame.returned = end.succeeded() ? Words.NO_BYTES : end.output();
            frame.push(end.succeeded() ? address : ZERO);
        };
        return new Step.Message(self, address, Optional.empty(), value, true, code, gas, false);
    }

    Step.End selfDestruct(Frame frame) {
        frame.requireWritable();
        BigInteger self = frame.message.self();
        BigInteger heir = Words.address(frame.pop());
        frame.use(5000L + (isCold(heir) ? COLD_ACCOUNT : 0));
        frame.use(world.account(self).balance().signum() != 0 && world.isEmpty(heir) ? NEW_ACCOUNT : 0);
        world.destroy(self, heir);
        return new Step.End(Outcome.Status.RETURNED, Words.NO_BYTES, frame.gas);
    }

    /** EIP-7702. */
    Optional<BigInteger> delegateOf(BigInteger address) {
        return rules.has(Rules.Fork.PRAGUE) && !Precompiles.isAt(address, rules)
                ? World.delegateIn(world.code(address))
                : Optional.empty();
    }

    private BigInteger access(Frame frame, BigInteger address) {
        frame.use(isCold(address) ? COLD_ACCOUNT : WARM);
        return address;
    }

    private boolean isCold(BigInteger address) {
        return !Precompiles.isAt(address, rules) && world.warmUp(address);
    }

    /** EIP-150. */
    private static long allButA64th(Frame frame) {
        return frame.gas - frame.gas / 64;
    }

    private static Step.@Nullable Message refused(Frame frame, long gas) {
        frame.gas += gas;
        frame.returned = Words.NO_BYTES;
        frame.push(ZERO);
        return null;
    }
}
