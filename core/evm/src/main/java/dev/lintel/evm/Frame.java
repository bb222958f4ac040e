package dev.lintel.evm;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** One running message: its place in its code, its gas, its stack and its memory. */
final class Frame {
    private static final int DEEPEST_STACK = 1024;

    final Step.Message message;
    final byte[] code;
    final byte[] input;
    final int checkpoint;
    int pc;
    long gas;
    byte[] returned = Words.NO_BYTES;

    /** Takes the end of the message that it last sent. */
    Consumer<Step.End> resume = end -> {};

    private final Function<byte[], BitSet> destinationsIn;
    private final LongConsumer beforeGrowing;
    private @Nullable BitSet destinations;
    private BigInteger[] stack = new BigInteger[16];
    private int depth;
    private byte[] memory = Words.NO_BYTES;
    private long words;

    /** Some bytes of memory that have been paid for. */
    record Span(int from, int size) {}

    /** {@code beforeGrowing} is given each number of bytes that its memory gains. */
    Frame(
            Step.Message message,
            byte[] code,
            int checkpoint,
            Function<byte[], BitSet> destinationsIn,
            LongConsumer beforeGrowing) {
        this.message = message;
        this.code = code;
        this.input = message.codeAt().isPresent() ? message.data() : Words.NO_BYTES;
        this.checkpoint = checkpoint;
        this.gas = message.gas();
        this.destinationsIn = destinationsIn;
        this.beforeGrowing = beforeGrowing;
    }

    void use(long amount) {
        if (amount > gas) {
            throw Halt.outOfGas();
        }
        gas -= amount;
    }

    BigInteger pop() {
        Halt.unless(depth > 0);
        return stack[--depth];
    }

    void push(BigInteger word) {
        Halt.unless(depth < DEEPEST_STACK);
        if (depth == stack.length) {
            stack = Arrays.copyOf(stack, 2 * depth);
        }
        stack[depth++] = word;
    }

    /** Pays for a word, and pushes it. */
    void push(long cost, BigInteger word) {
        use(cost);
        push(word);
    }

    void duplicate(int nth) {
        Halt.unless(depth >= nth);
        push(stack[depth - nth]);
    }

    void swap(int nth) {
        Halt.unless(depth > nth);
        BigInteger top = stack[depth - 1];
        stack[depth - 1] = stack[depth - 1 - nth];
        stack[depth - 1 - nth] = top;
    }

    void jump(BigInteger to) {
        if (destinations == null) {
            destinations = destinationsIn.apply(code);
        }
        pc = Words.small(to);
        Halt.unless(pc < code.length && destinations.get(pc));
    }

    void requireWritable() {
        Halt.unless(!message.isStatic());
    }

    /** Takes an offset and a size from the stack. */
    Span popSpan() {
        BigInteger from = pop();
        return span(from, Words.small(pop()));
    }

    /** Grows the memory to hold some bytes, and pays for that. */
    Span span(BigInteger offset, int size) {
        if (size == 0) {
            return new Span(0, 0);
        }
        int from = Words.small(offset);
        long needed = Words.count((long) from + size);
        if (needed > words) {
            use(costOf(needed) - costOf(words));
            beforeGrowing.accept((needed - words) * Words.SIZE);
            words = needed;
            if (memorySize() > memory.length) {
                memory = Arrays.copyOf(memory, (int) Math.max(memorySize(), 2L * memory.length));
            }
        }
        return new Span(from, size);
    }

    long memorySize() {
        return words * Words.SIZE;
    }

    byte[] read(Span span) {
        return Arrays.copyOfRange(memory, span.from, span.from + span.size);
    }

    /** As much as both have. */
    void write(Span span, byte[] bytes) {
        System.arraycopy(bytes, 0, memory, span.from, Math.min(span.size, bytes.length));
    }

    private static long costOf(long words) {
        return 3 * words + words * words / 512;
    }
}
