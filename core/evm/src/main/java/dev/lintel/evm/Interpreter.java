package dev.lintel.evm;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;

import java.math.BigInteger;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Runs a frame's code until it ends or sends a message. */
final class Interpreter {
    private static final int BLOCK_HASHES = 256;

    private final World world;
    private final Header header;
    private final Rules rules;
    private final Request request;
    private final Accounts accounts;
    boolean readsBlock;

    Interpreter(World world, Header header, Rules rules, Request request) {
        this.world = world;
        this.header = header;
        this.rules = rules;
        this.request = request;
        this.accounts = new Accounts(world, rules);
    }

    static BitSet destinationsIn(byte[] code) {
        BitSet destinations = new BitSet();
        for (int at = 0; at < code.length; at += 1 + pushed(code[at] & 0xff)) {
            if (code[at] == Op.JUMPDEST) {
                destinations.set(at);
            }
        }
        return destinations;
    }

    /** {@code mayNest} is false at the greatest depth. */
    Step run(Frame frame, boolean mayNest) {
        Step step = null;
        while (step == null) {
            int op = frame.pc < frame.code.length ? frame.code[frame.pc++] & 0xff : Op.STOP;
            if (op >= Op.PUSH0 && op <= Op.LOG4) {
                ofARun(op, frame);
            } else if (op == Op.STOP || op >= Op.CREATE) {
                step = ofTheSystem(op, frame, mayNest);
            } else if (!(op < Op.KECCAK256
                    ? Arithmetic.run(op, frame, rules)
                    : op >= Op.POP ? ofTheFrame(op, frame) : ofTheSurroundings(op, frame))) {
                throw unknown(op);
            }
        }
        return step;
    }

    private static int pushed(int op) {
        return op > Op.PUSH0 && op <= Op.PUSH32 ? op - Op.PUSH0 : 0;
    }

    private static void ofARun(int op, Frame frame) {
        if (op <= Op.PUSH32) {
            frame.push(op == Op.PUSH0 ? 2 : 3, Words.of(Words.slice(frame.code, frame.pc, pushed(op))));
            frame.pc += pushed(op);
        } else if (op < Op.SWAP1) {
            frame.use(3);
            frame.duplicate(op - Op.DUP1 + 1);
        } else if (op < Op.LOG0) {
            frame.use(3);
            frame.swap(op - Op.SWAP1 + 1);
        } else {
            frame.requireWritable();
            frame.use(375L * (1 + op - Op.LOG0) + 8L * frame.popSpan().size());
            for (int topic = Op.LOG0; topic < op; topic++) {
                frame.pop();
            }
        }
    }

    private boolean ofTheFrame(int op, Frame frame) {
        BigInteger self = frame.message.self();
        switch (op) {
            case Op.POP -> {
                frame.use(2);
                frame.pop();
            }
            case Op.MLOAD -> frame.push(3, Words.of(frame.read(frame.span(frame.pop(), Words.SIZE))));
            case Op.MSTORE, Op.MSTORE8 -> {
                int size = op == Op.MSTORE ? Words.SIZE : 1;
                frame.use(3);
                frame.write(frame.span(frame.pop(), size), Words.bytes(frame.pop(), size));
            }
            case Op.SLOAD -> accounts.load(frame);
            case Op.SSTORE -> accounts.store(frame);
            case Op.JUMP -> {
                frame.use(8);
                frame.jump(frame.pop());
            }
            case Op.JUMPI -> {
                frame.use(10);
                BigInteger to = frame.pop();
                if (frame.pop().signum() != 0) {
                    frame.jump(to);
                }
            }
            case Op.PC -> frame.push(2, BigInteger.valueOf(frame.pc - 1L));
            case Op.MSIZE -> frame.push(2, BigInteger.valueOf(frame.memorySize()));
            case Op.GAS -> frame.push(2, BigInteger.valueOf(frame.gas - 2));
            case Op.JUMPDEST -> frame.use(1);
            case Op.TLOAD -> frame.push(100, world.loadTransient(self, frame.pop()));
            case Op.TSTORE -> {
                frame.requireWritable();
                frame.use(100);
                world.storeTransient(self, frame.pop(), frame.pop());
            }
            case Op.MCOPY -> {
                BigInteger to = frame.pop();
                Frame.Span from = frame.popSpan();
                frame.use(3 + 3 * Words.count(from.size()));
                frame.write(frame.span(to, from.size()), frame.read(from));
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    private boolean ofTheSurroundings(int op, Frame frame) {
        Step.Message message = frame.message;
        switch (op) {
            case Op.KECCAK256 -> {
                Frame.Span span = frame.popSpan();
                frame.use(30 + 6 * Words.count(span.size()));
                frame.push(Words.keccak(frame.read(span)));
            }
            case Op.ADDRESS -> frame.push(2, message.self());
            case Op.BALANCE ->
                frame.push(world.account(accounts.popAddress(frame)).balance());
            case Op.ORIGIN -> frame.push(2, request.from());
            case Op.CALLER -> frame.push(2, message.caller());
            case Op.CALLVALUE -> frame.push(2, message.value());
            case Op.CALLDATALOAD ->
                frame.push(3, Words.of(Words.slice(frame.input, Words.small(frame.pop()), Words.SIZE)));
            case Op.CALLDATASIZE -> frame.push(2, BigInteger.valueOf(frame.input.length));
            case Op.CALLDATACOPY -> copy(frame, 3, frame.input, false);
            case Op.CODESIZE -> frame.push(2, BigInteger.valueOf(frame.code.length));
            case Op.CODECOPY -> copy(frame, 3, frame.code, false);
            case Op.GASPRICE -> frame.push(2, request.gasPrice());
            case Op.EXTCODESIZE -> frame.push(BigInteger.valueOf(world.code(accounts.popAddress(frame)).length));
            case Op.EXTCODECOPY -> copy(frame, 0, world.code(accounts.popAddress(frame)), false);
            case Op.RETURNDATASIZE -> frame.push(2, BigInteger.valueOf(frame.returned.length));
            case Op.RETURNDATACOPY -> copy(frame, 3, frame.returned, true);
            case Op.EXTCODEHASH -> {
                BigInteger address = accounts.popAddress(frame);
                frame.push(
                        world.isEmpty(address) ? ZERO : world.account(address).codeHash());
            }
            case Op.CHAINID -> frame.push(2, rules.chainId());
            case Op.SELFBALANCE -> frame.push(5, world.account(message.self()).balance());
            case Op.BLOBHASH -> {
                frame.pop();
                frame.push(3, ZERO);
            }
            case Op.BLOCKHASH -> {
                frame.use(20);
                frame.push(ofTheBlock(op, frame.pop()));
            }
            case Op.COINBASE, Op.TIMESTAMP, Op.NUMBER, Op.PREVRANDAO, Op.GASLIMIT, Op.BASEFEE, Op.BLOBBASEFEE ->
                frame.push(2, ofTheBlock(op, ZERO));
            default -> {
                return false;
            }
        }
        return true;
    }

    private BigInteger ofTheBlock(int op, BigInteger number) {
        readsBlock = true;
        if (rules.hasOwnBlockOpcodes() && op != Op.TIMESTAMP) {
            throw new CannotVerify("it reads its block, which its chain tells of in a way of its own");
        }
        return switch (op) {
            case Op.BLOCKHASH ->
                number.bitLength() < Long.SIZE
                                && number.longValue() < header.number()
                                && number.longValue() >= header.number() - BLOCK_HASHES
                        ? world.blockHash(number.longValue())
                        : ZERO;
            case Op.COINBASE -> header.field("miner");
            case Op.TIMESTAMP -> header.field("timestamp");
            case Op.NUMBER -> header.field("number");
            case Op.PREVRANDAO -> header.field(header.field("difficulty").signum() == 0 ? "mixHash" : "difficulty");
            case Op.GASLIMIT -> header.field("gasLimit");
            case Op.BASEFEE -> header.field("baseFeePerGas");
            default -> {
                if (header.field("excessBlobGas").signum() != 0) {
                    throw new CannotVerify("it reads the blob fee, whose formula is not in the header");
                }
                yield ONE;
            }
        };
    }

    private @Nullable Step ofTheSystem(int op, Frame frame, boolean mayNest) {
        return switch (op) {
            case Op.STOP -> new Step.End(Outcome.Status.RETURNED, Words.NO_BYTES, frame.gas);
            case Op.RETURN, Op.REVERT -> {
                byte[] output = frame.read(frame.popSpan());
                yield new Step.End(
                        op == Op.RETURN ? Outcome.Status.RETURNED : Outcome.Status.REVERTED, output, frame.gas);
            }
            case Op.CALL, Op.CALLCODE, Op.DELEGATECALL, Op.STATICCALL -> accounts.call(op, frame, mayNest);
            case Op.CREATE, Op.CREATE2 -> accounts.create(op, frame, mayNest);
            case Op.SELFDESTRUCT -> accounts.selfDestruct(frame);
            default -> throw unknown(op);
        };
    }

    private RuntimeException unknown(int op) {
        return op == Op.INVALID || rules.closed()
                ? Halt.invalid()
                : new CannotVerify("it runs the opcode 0x%02x, which is not known".formatted(op));
    }

    /** {@code exact} is for return data, which may not be read past its end. */
    private static void copy(Frame frame, int cost, byte[] source, boolean exact) {
        BigInteger to = frame.pop();
        int from = Words.small(frame.pop());
        Frame.Span span = frame.span(to, Words.small(frame.pop()));
        frame.use(cost + 3 * Words.count(span.size()));
        Halt.unless(!exact || (long) from + span.size() <= source.length);
        frame.write(span, Words.slice(source, from, span.size()));
    }
}
