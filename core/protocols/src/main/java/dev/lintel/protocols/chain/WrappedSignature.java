package dev.lintel.protocols.chain;

import com.esaulpaugh.headlong.abi.Tuple;
import com.esaulpaugh.headlong.abi.TupleType;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/** The signature of a contract wallet that may not exist yet, with the call that would make it (ERC-6492). */
record WrappedSignature(Address factory, Bytes preparation, Bytes signature) {
    private static final Bytes SUFFIX = Bytes.fromHex("0x" + "6492".repeat(16));
    private static final TupleType<?> FIELDS = TupleType.parse("(address,bytes,bytes)");

    /** The program's own length, after which its data begins. */
    private static final int CODE_LENGTH = 133;

    static Optional<WrappedSignature> of(Bytes signature) {
        int end = signature.size() - SUFFIX.size();
        if (end < 0 || !signature.from(end).equals(SUFFIX)) {
            return Optional.empty();
        }
        try {
            Tuple fields = FIELDS.decode(ByteBuffer.wrap(signature.slice(0, end).toArray()));
            return Optional.of(new WrappedSignature(
                    new Address(fields.get(0).toString()), Bytes.wrap(fields.get(1)), Bytes.wrap(fields.get(2))));
        } catch (IllegalArgumentException | BufferUnderflowException notThoseFields) {
            return Optional.empty();
        }
    }

    /** Creation code that makes the wallet, asks it a question, and returns 1 if it answers with exactly this word. */
    Bytes program(Address wallet, Bytes question, Bytes word) {
        // Memory holds the answer in its first word, then the preparation, then the question.
        String code = String.join(
                "",
                // CODECOPY the data.
                push(preparation.size() + question.size()),
                push(CODE_LENGTH),
                "6020" + "39",
                // CALL the factory with the preparation, and POP its outcome: the wallet may exist already.
                "6000" + "6000",
                push(preparation.size()),
                "6020" + "6000",
                push(factory.bytes()),
                "5a" + "f1" + "50",
                // STATICCALL the wallet with the question.
                "6020" + "6000",
                push(question.size()),
                push(32 + preparation.size()),
                push(wallet.bytes()),
                "5a" + "fa",
                // AND its success with RETURNDATASIZE being 32, and with the answer being the word.
                "3d" + "6020" + "14" + "16",
                "6000" + "51",
                push(word),
                "14" + "16",
                // MSTORE that, and RETURN it.
                "6000" + "52",
                "6020" + "6000" + "f3");
        return Bytes.concat(List.of(Bytes.fromHex("0x" + code), preparation, question));
    }

    private static String push(int number) {
        return "62%06x".formatted(number);
    }

    private static String push(Bytes value) {
        return "%02x%s".formatted(0x5f + value.size(), value.hex().substring(2));
    }
}
