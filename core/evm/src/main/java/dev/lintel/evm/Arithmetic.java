package dev.lintel.evm;

import static dev.lintel.evm.Words.signed;
import static java.math.BigInteger.ZERO;

import java.math.BigInteger;
import java.util.function.BinaryOperator;

/** The opcodes from 0x01 to 0x1e, which use nothing but the stack. */
final class Arithmetic {
    private Arithmetic() {}

    /** Says whether the opcode is one of these. */
    static boolean run(int op, Frame frame, Rules rules) {
        switch (op) {
            case Op.ADD -> binary(frame, 3, BigInteger::add);
            case Op.MUL -> binary(frame, 5, BigInteger::multiply);
            case Op.SUB -> binary(frame, 3, BigInteger::subtract);
            case Op.DIV -> binary(frame, 5, (a, b) -> b.signum() == 0 ? ZERO : a.divide(b));
            case Op.SDIV ->
                binary(frame, 5, (a, b) -> b.signum() == 0 ? ZERO : signed(a).divide(signed(b)));
            case Op.MOD -> binary(frame, 5, Arithmetic::mod);
            case Op.SMOD ->
                binary(frame, 5, (a, b) -> b.signum() == 0 ? ZERO : signed(a).remainder(signed(b)));
            case Op.ADDMOD -> frame.push(8, mod(frame.pop().add(frame.pop()), frame.pop()));
            case Op.MULMOD -> frame.push(8, mod(frame.pop().multiply(frame.pop()), frame.pop()));
            case Op.EXP -> exp(frame);
            case Op.SIGNEXTEND -> binary(frame, 5, Arithmetic::signExtend);
            case Op.LT -> binary(frame, 3, (a, b) -> Words.of(a.compareTo(b) < 0));
            case Op.GT -> binary(frame, 3, (a, b) -> Words.of(a.compareTo(b) > 0));
            case Op.SLT -> binary(frame, 3, (a, b) -> Words.of(signed(a).compareTo(signed(b)) < 0));
            case Op.SGT -> binary(frame, 3, (a, b) -> Words.of(signed(a).compareTo(signed(b)) > 0));
            case Op.EQ -> binary(frame, 3, (a, b) -> Words.of(a.equals(b)));
            case Op.ISZERO -> frame.push(3, Words.of(frame.pop().signum() == 0));
            case Op.AND -> binary(frame, 3, BigInteger::and);
            case Op.OR -> binary(frame, 3, BigInteger::or);
            case Op.XOR -> binary(frame, 3, BigInteger::xor);
            case Op.NOT -> frame.push(3, frame.pop().xor(Words.MAX));
            case Op.BYTE ->
                binary(
                        frame,
                        3,
                        (index, word) -> Words.small(index) < Words.SIZE
                                ? BigInteger.valueOf(word.shiftRight(8 * (Words.SIZE - 1 - index.intValue()))
                                                .intValue()
                                        & 0xff)
                                : ZERO);
            case Op.SHL -> binary(frame, 3, (bits, word) -> word.shiftLeft(shift(bits)));
            case Op.SHR -> binary(frame, 3, (bits, word) -> word.shiftRight(shift(bits)));
            case Op.SAR -> binary(frame, 3, (bits, word) -> signed(word).shiftRight(shift(bits)));
            default -> {
                if (op != Op.CLZ || !rules.has(Rules.Fork.OSAKA)) {
                    return false;
                }
                frame.push(5, BigInteger.valueOf(Words.BITS - (long) frame.pop().bitLength()));
            }
        }
        return true;
    }

    private static void binary(Frame frame, int cost, BinaryOperator<BigInteger> operation) {
        frame.push(cost, Words.wrap(operation.apply(frame.pop(), frame.pop())));
    }

    private static BigInteger mod(BigInteger a, BigInteger b) {
        return b.signum() == 0 ? ZERO : a.mod(b);
    }

    private static void exp(Frame frame) {
        BigInteger base = frame.pop();
        BigInteger exponent = frame.pop();
        frame.use(10 + 50L * ((exponent.bitLength() + 7) / 8));
        frame.push(base.modPow(exponent, Words.MODULUS));
    }

    private static BigInteger signExtend(BigInteger lastByte, BigInteger word) {
        return Words.small(lastByte) < Words.SIZE ? new BigInteger(Words.bytes(word, lastByte.intValue() + 1)) : word;
    }

    private static int shift(BigInteger bits) {
        return Math.min(Words.BITS, Words.small(bits));
    }
}
