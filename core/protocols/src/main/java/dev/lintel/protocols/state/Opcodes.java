package dev.lintel.protocols.state;

/** The EVM's opcodes, as far as following a program's jumps needs them. */
final class Opcodes {
    static final int STOP = 0x00;
    static final int AND = 0x16;
    static final int JUMP = 0x56;
    static final int JUMPI = 0x57;
    static final int JUMPDEST = 0x5b;
    static final int PUSH0 = 0x5f;
    static final int PUSH32 = 0x7f;
    static final int DUP1 = 0x80;
    static final int SWAP1 = 0x90;
    static final int LOG0 = 0xa0;
    static final int RETURN = 0xf3;
    static final int REVERT = 0xfd;
    static final int SELFDESTRUCT = 0xff;

    /** For each row of sixteen opcodes, how many words each takes. A dash is for one that does not exist. */
    private static final String[] TAKEN = {
        "022222223322----", "222221222122221-", "2---------------", "0100010303014031", "100000000100----",
                "1122121200001230",
        "0000000000000000", "0000000000000000", "0000000000000000", "0000000000000000", "23456-----------",
                "----------------",
        "----------------", "----------------", "----------------", "377264----6--2-1"
    };

    /** The same for how many each leaves. */
    private static final String[] LEFT = {
        "011111111111----", "111111111111111-", "1---------------", "1111111010110101", "111111111111----",
                "0100100011101001",
        "1111111111111111", "1111111111111111", "0000000000000000", "0000000000000000", "00000-----------",
                "----------------",
        "----------------", "----------------", "----------------", "111011----1--0-0"
    };

    private Opcodes() {}

    static boolean exists(int op) {
        return TAKEN[op >> 4].charAt(op & 15) != '-';
    }

    /** Not for DUP and SWAP, which only move words. */
    static int taken(int op) {
        return TAKEN[op >> 4].charAt(op & 15) - '0';
    }

    static int left(int op) {
        return LEFT[op >> 4].charAt(op & 15) - '0';
    }

    /** With the bytes of a push. */
    static int length(int op) {
        return op > PUSH0 && op <= PUSH32 ? 1 + op - PUSH0 : 1;
    }

    static boolean ends(int op) {
        return op == STOP || op == JUMP || op == RETURN || op == REVERT || op == SELFDESTRUCT || !exists(op);
    }

    /** EIP-8024's DUPN, SWAPN and EXCHANGE, whose moves are not followed here. */
    static boolean movesUnknownWords(int op) {
        return op >= 0xe6 && op <= 0xe8;
    }

    /** With fewer words on the stack, such an opcode fails whatever its immediate is. */
    static int leastMoved(int op) {
        return op == 0xe8 ? 3 : 17;
    }
}
