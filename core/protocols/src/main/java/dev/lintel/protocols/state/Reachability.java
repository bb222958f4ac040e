package dev.lintel.protocols.state;

import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.nio.IntBuffer;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;

/**
 * Finds the opcodes that a program can run. Code holds data too, such as text, a compiler's hash or a whole file, and a scan
 * would take that for opcodes. So this walks every path from the start, and knows of each word on the stack only whether it is
 * the place of a JUMPDEST. If it meets a jump that it cannot follow, or takes too long, it assumes that any JUMPDEST is reached.
 */
final class Reachability {
    private static final int STEPS_FOR_A_BYTE = 64;
    private static final int DEEPEST_STACK = 1024;

    private static final int UNKNOWN = -1;
    private static final int NO_PLACE = -2;

    /** Solidity masks a function's place with four bytes of ones. */
    private static final int MASK = -3;

    private final Bytes code;
    private final BitSet destinations = new BitSet();
    private final BitSet reached = new BitSet();

    /** Each is a place, then the stack there. */
    private final Set<IntBuffer> seen = new HashSet<>();

    private final Deque<int[]> open = new ArrayDeque<>();
    private final int[] stack = new int[DEEPEST_STACK + 1];
    private int depth;
    private long steps;

    private Reachability(Bytes code) {
        this.code = code;
        this.steps = (long) STEPS_FOR_A_BYTE * code.size();
        for (int at = 0; at < code.size(); at += Opcodes.length(code.get(at))) {
            destinations.set(at, code.get(at) == Opcodes.JUMPDEST);
        }
    }

    /** By opcode. It may have some that cannot in fact run, and never lacks one that can. */
    static BitSet opcodesOf(Bytes code) {
        Reachability walk = new Reachability(code);
        walk.open.add(new int[] {0});
        while (!walk.open.isEmpty()) {
            if (!walk.follow(walk.open.removeLast())) {
                return scan(code);
            }
        }
        return walk.reached;
    }

    private static BitSet scan(Bytes code) {
        BitSet found = new BitSet();
        boolean live = true;
        for (int at = 0; at < code.size(); at += Opcodes.length(code.get(at))) {
            int op = code.get(at);
            live |= op == Opcodes.JUMPDEST;
            if (live) {
                found.set(op);
                live = !Opcodes.ends(op) || Opcodes.movesUnknownWords(op);
            }
        }
        return found;
    }

    /** Runs one path to its end. Says false if the walk has to be given up. */
    private boolean follow(int[] start) {
        depth = start.length - 1;
        System.arraycopy(start, 1, stack, 0, depth);
        for (int at = start[0]; at < code.size(); at += Opcodes.length(code.get(at))) {
            int op = code.get(at);
            if (--steps < 0 || (Opcodes.movesUnknownWords(op) && depth >= Opcodes.leastMoved(op))) {
                return false;
            }
            if (!Opcodes.exists(op) || depth < needed(op)) {
                return true;
            }
            reached.set(op);
            if (op == Opcodes.JUMP || op == Opcodes.JUMPI) {
                int target = stack[depth - 1];
                if (target == UNKNOWN) {
                    return false;
                }
                depth -= Opcodes.taken(op);
                enter(target);
            } else {
                apply(op, at);
            }
            if (Opcodes.ends(op) || depth > DEEPEST_STACK) {
                return true;
            }
        }
        return true;
    }

    private static int needed(int op) {
        if (op >= Opcodes.DUP1 && op < Opcodes.LOG0) {
            return op < Opcodes.SWAP1 ? op - Opcodes.DUP1 + 1 : op - Opcodes.SWAP1 + 2;
        }
        return Opcodes.taken(op);
    }

    private void apply(int op, int at) {
        if (op >= Opcodes.PUSH0 && op <= Opcodes.PUSH32) {
            stack[depth++] = pushed(code.slice(at + 1, Math.min(code.size(), at + Opcodes.length(op)))
                    .unsigned());
        } else if (op >= Opcodes.DUP1 && op < Opcodes.SWAP1) {
            stack[depth] = stack[depth - needed(op)];
            depth++;
        } else if (op >= Opcodes.SWAP1 && op < Opcodes.LOG0) {
            int top = stack[depth - 1];
            stack[depth - 1] = stack[depth - needed(op)];
            stack[depth - needed(op)] = top;
        } else if (op == Opcodes.AND && (stack[depth - 1] == MASK || stack[depth - 2] == MASK)) {
            int other = stack[depth - 1] == MASK ? stack[depth - 2] : stack[depth - 1];
            depth--;
            stack[depth - 1] = other >= 0 ? other : UNKNOWN;
        } else {
            depth -= Opcodes.taken(op);
            if (Opcodes.left(op) == 1) {
                stack[depth++] = UNKNOWN;
            }
        }
    }

    private int pushed(BigInteger word) {
        if (word.bitLength() < Integer.SIZE) {
            return destinations.get(word.intValue()) ? word.intValue() : NO_PLACE;
        }
        return word.bitLength() == Integer.SIZE && word.intValue() == -1 ? MASK : NO_PLACE;
    }

    /** Other constants are forgotten here, so that paths which differ only in those are walked once. */
    private void enter(int target) {
        if (target >= 0) {
            int[] state = new int[depth + 1];
            state[0] = target;
            for (int i = 0; i < depth; i++) {
                state[i + 1] = Math.max(UNKNOWN, stack[i]);
            }
            steps -= depth / 4;
            if (seen.add(IntBuffer.wrap(state))) {
                open.add(state);
            }
        }
    }
}
