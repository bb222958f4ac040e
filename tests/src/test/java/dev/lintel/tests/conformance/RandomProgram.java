package dev.lintel.tests.conformance;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.util.List;
import java.util.Random;

/** Seeded code that runs some opcodes on awkward numbers, and returns each result, its memory and the gas that it has left. */
final class RandomProgram {
    /** Each is an opcode, and a letter for each argument: any word, a small number, an account or a recent block. A result follows the colon. */
    private static final List<String> FORMS = List.of(
            ("01ww: 02ww: 03ww: 04ww: 05ww: 06ww: 07ww: 08www: 09www: 0aww: 0bsw: 10ww: 11ww: 12ww: 13ww: 14ww: 15w: 16ww: 17ww: 18ww: 19w: 1asw: 1bsw: 1csw: 1dsw: 1bww: 1dww: 1ew: "
                            + "20ss: 30: 31a: 32: 33: 34: 35s: 35w: 36: 37sss 38: 39sss 3a: 3ba: 3casss 3d: 3fa: 40b: 41: 42: 43: 44: 45: 46: 47: 48: 49s: 4a: 51s: 52sw 52sw 53sw 54k: 55kw 55kk 58: 59: 5a: 5b 5ck: 5dkw 5esss a0ss a2ssww "
                            + "f1gakssss: f1gakssss: f2gakssss: f4gassss: fagassss: fagassss: f0kss: f5kssw:")
                    .split(" "));

    private static final List<String> ENDS = List.of("f3", "f3", "f3", "f3", "f3", "fd", "fe", "ff");
    private static final int RESULTS_AT = 512;

    private final Random random;
    private final List<Address> accounts;
    private final StringBuilder code = new StringBuilder("0x");
    private int end = RESULTS_AT;

    private RandomProgram(Random random, List<Address> accounts) {
        this.random = random;
        this.accounts = accounts;
    }

    static Bytes of(Random random, List<Address> accounts) {
        return new RandomProgram(random, accounts).write();
    }

    private Bytes write() {
        for (int i = random.nextInt(40); i >= 0; i--) {
            String form = pick(FORMS);
            new StringBuilder(form.substring(2).replace(":", ""))
                    .reverse()
                    .chars()
                    .forEach(this::argument);
            code.append(form, 0, 2);
            if (form.endsWith(":")) {
                keep();
            }
        }
        code.append("5a");
        keep();
        push(BigInteger.valueOf(end));
        return Bytes.fromHex(code.append("5f").append(pick(ENDS)).toString());
    }

    private void argument(int kind) {
        push(
                switch (kind) {
                    case 'w' ->
                        random.nextBoolean()
                                ? new BigInteger(1 + random.nextInt(256), random)
                                : BigInteger.ONE
                                        .shiftLeft(pick(List.of(0, 8, 64, 255, 256)))
                                        .add(BigInteger.valueOf(random.nextInt(3) - 1L));
                    case 'a' -> pick(accounts).bytes().unsigned();
                    case 'g' -> BigInteger.valueOf(random.nextInt(300_000));
                    case 'k', 'b' -> BigInteger.valueOf(random.nextInt(3));
                    default -> BigInteger.valueOf(random.nextInt(random.nextBoolean() ? 34 : 300));
                });
        // NUMBER, SUB
        code.append(kind == 'b' ? "4303" : "");
    }

    private void keep() {
        push(BigInteger.valueOf(end));
        code.append("52");
        end += 32;
    }

    private void push(BigInteger word) {
        code.append("7f").append(Bytes.word(word).hex().substring(2));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
