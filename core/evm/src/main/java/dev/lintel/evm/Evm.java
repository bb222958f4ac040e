package dev.lintel.evm;

import static java.math.BigInteger.ZERO;
import static java.util.Objects.requireNonNull;

import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs one request. Its frames are on a stack of its own, so Java's does not grow with the depth of calls. */
public final class Evm {
    private static final int DEEPEST = 1024;
    private static final int LARGEST_CODE = 24_576;

    /** In bytes, for all frames together. Gas alone would allow a deep nest of calls some hundred megabytes. */
    private static final long MOST_MEMORY = 32 << 20;

    /** Other chains have their precompiles below 2^24. Arbitrum's have one INVALID for code. */
    private static final int RESERVED_BITS = 24;

    private final World world;
    private final Rules rules;
    private final Accounts accounts;
    private final Interpreter interpreter;
    private final Deque<Frame> frames = new ArrayDeque<>();
    private final IdentityHashMap<byte[], BitSet> destinations = new IdentityHashMap<>();
    private long memory;

    private Evm(StateView state, Header header, Rules rules, Request request) {
        this.world = new World(state);
        this.rules = rules;
        this.accounts = new Accounts(world, rules);
        this.interpreter = new Interpreter(world, header, rules, request);
    }

    /** Runs a request at the end of a block. Its time is bounded by its gas.
     *
     * @throws CannotVerify if it uses what is not known here, or too much memory */
    public static Outcome run(StateView state, Header header, Rules rules, Request request) {
        return new Evm(state, header, rules, request).run(header, request);
    }

    private Outcome run(Header header, Request request) {
        long tokens = IntStream.range(0, request.data().length)
                .mapToLong(at -> request.data()[at] == 0 ? 1 : 4)
                .sum();
        long gas = request.gas() - intrinsicGas(request, tokens);
        BigInteger fee = request.gasPrice().multiply(BigInteger.valueOf(request.gas()));
        Step.End end = gas < 0
                ? Step.End.of(Halt.outOfGas())
                : !world.canPay(request.from(), fee.add(request.value()))
                        ? Step.End.of(Halt.invalid())
                        : send(begin(header, request, fee, gas));
        world.removeDestroyed();
        long used = request.gas() - end.gasLeft();
        long floor = rules.has(Rules.Fork.PRAGUE) ? 21_000 + 10 * tokens : 0;
        // Before Cancun, any code could destroy itself.
        Set<BigInteger> changeable = header.has("parentBeaconBlockRoot") ? world.changeable : world.read;
        return new Outcome(
                end.status(),
                end.output(),
                Math.max(floor, used - Math.min(world.refund, used / 5)),
                new Outcome.Reads(Set.copyOf(world.read), Set.copyOf(changeable), interpreter.readsBlock),
                world);
    }

    private static long intrinsicGas(Request request, long tokens) {
        return 21_000
                + 4 * tokens
                + (request.to().isEmpty() ? 32_000 + 2 * Words.count(request.data().length) : 0)
                + request.accessList().stream()
                        .mapToLong(entry -> 2400 + 1900L * entry.slots().size())
                        .sum();
    }

    private Step.Message begin(Header header, Request request, BigInteger fee, long gas) {
        world.credit(request.from(), fee.negate());
        BigInteger nonce = request.to().isEmpty() || fee.signum() != 0 ? world.useNonce(request.from()) : ZERO;
        BigInteger self = request.to().orElseGet(() -> Accounts.addressOf(request.from(), nonce));
        Stream.concat(
                        Stream.of(request.from(), self, header.field("miner")),
                        request.to().flatMap(accounts::delegateOf).stream())
                .forEach(world::warmUp);
        for (Request.Access entry : request.accessList()) {
            world.warmUp(entry.address());
            entry.slots().forEach(slot -> world.warmUp(new Lacks.Slot(entry.address(), slot)));
        }
        return new Step.Message(request.from(), self, request.to(), request.value(), true, request.data(), gas, false);
    }

    private Step.End send(Step.Message first) {
        Step.End ended = enter(first);
        while (!frames.isEmpty()) {
            Frame frame = frames.getLast();
            Step step;
            try {
                if (ended != null) {
                    frame.gas += ended.gasLeft();
                    frame.resume.accept(ended);
                }
                step = interpreter.run(frame, frames.size() <= DEEPEST);
            } catch (Halt halt) {
                step = Step.End.of(halt);
            }
            ended = step instanceof Step.Message message ? enter(message) : leave(frames.removeLast(), (Step.End) step);
        }
        return requireNonNull(ended);
    }

    /** Null if a frame has begun. */
    private Step.@Nullable End enter(Step.Message message) {
        int checkpoint = world.checkpoint();
        BigInteger codeAt = message.codeAt().orElse(null);
        if (codeAt == null && !world.create(message.self())) {
            return Step.End.of(Halt.invalid());
        }
        if (message.pays()) {
            world.transfer(message.caller(), message.self(), message.value());
        }
        if (codeAt != null && Precompiles.isAt(codeAt, rules)) {
            return settle(checkpoint, Precompiles.run(codeAt.intValue(), message.data(), message.gas(), rules));
        }
        frames.addLast(
                codeAt == null
                        ? new Frame(message, message.data(), checkpoint, Interpreter::destinationsIn, this::take)
                        : new Frame(
                                message,
                                codeOf(codeAt),
                                checkpoint,
                                code -> destinations.computeIfAbsent(code, Interpreter::destinationsIn),
                                this::take));
        take(message.data().length);
        return null;
    }

    private byte[] codeOf(BigInteger address) {
        byte[] code = world.code(address);
        if (!rules.closed() && address.signum() > 0 && address.bitLength() <= RESERVED_BITS && code.length <= 1) {
            throw Precompiles.unknown(address);
        }
        return accounts.delegateOf(address).map(world::code).orElse(code);
    }

    private Step.End leave(Frame frame, Step.End end) {
        memory -= frame.memorySize() + frame.message.data().length;
        return settle(
                frame.checkpoint,
                frame.message.codeAt().isEmpty() && end.succeeded() ? deploy(frame.message.self(), end) : end);
    }

    /** EIP-170 and EIP-3541. */
    private Step.End deploy(BigInteger address, Step.End end) {
        byte[] code = end.output();
        long left = end.gasLeft() - 200L * code.length;
        if (code.length > LARGEST_CODE || (code.length > 0 && code[0] == (byte) 0xef)) {
            return Step.End.of(Halt.invalid());
        }
        if (left < 0) {
            return Step.End.of(Halt.outOfGas());
        }
        world.deploy(address, code);
        return new Step.End(end.status(), code, left);
    }

    private Step.End settle(int checkpoint, Step.End end) {
        if (!end.succeeded()) {
            world.revertTo(checkpoint);
        }
        return end;
    }

    private void take(long bytes) {
        memory += bytes;
        if (memory > MOST_MEMORY) {
            throw new CannotVerify("it takes more than " + (MOST_MEMORY >> 20) + " MiB of memory");
        }
    }
}
