package dev.lintel.protocols.near;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** One NEAR network's node. A fault of the node is a {@code LintelException}, and the chain's answer is a value. */
public interface NearNode {
    /** What a view call gave. */
    sealed interface View {
        default Returned orFail(AccountId account, String method) {
            if (this instanceof Refused refused) {
                throw refused.explain(account, method);
            }
            return (Returned) this;
        }
    }

    record Returned(Bytes data, long blockHeight) implements View {}

    /** {@code message} is the contract's or the node's own text. */
    record Refused(Reason reason, String message) implements View {
        public LintelException explain(AccountId account, String method) {
            return switch (reason) {
                case NO_ACCOUNT -> Problem.NOT_FOUND.because("There is no NEAR account " + account + ".");
                case NO_CODE -> Problem.NO_CONTRACT.because("The account " + account + " has no contract.");
                case NO_METHOD ->
                    Problem.NO_CONTRACT.because(
                            "The contract " + account + " has no method " + Text.quote(method) + ".");
                case PANIC ->
                    Problem.REVERTED.because("The contract " + account + " panicked with " + Text.quote(message) + ".");
                case NO_KEY, OTHER ->
                    Problem.REVERTED.because("The call to " + account + " failed: " + Text.quote(message) + ".");
            };
        }
    }

    enum Reason {
        NO_ACCOUNT,
        NO_CODE,
        NO_METHOD,
        NO_KEY,
        PANIC,
        OTHER
    }

    /** A key that may call one contract: these methods or, with none, all. */
    record AccessKey(BigInteger nonce, String receiver, List<String> methods) {
        public boolean allows(FunctionCall call) {
            return receiver.equals(call.receiver().text()) && (methods.isEmpty() || methods.contains(call.method()));
        }
    }

    /** What became of a transaction. */
    sealed interface Outcome {}

    record Succeeded(Bytes value) implements Outcome {}

    /** It ran, and failed. */
    record Failed(String message) implements Outcome {}

    /** Another transaction of the same key came first. */
    record NonceUsed(BigInteger latest) implements Outcome {}

    /** The key may not send it, or has run out of its allowance. */
    record KeyRefused() implements Outcome {}

    /** With no height, at the newest block. */
    Uni<View> view(AccountId account, String method, Bytes arguments, OptionalLong blockHeight);

    /** Empty for a key that the account lacks, and for one with full access, which is not an app's to use. */
    Uni<Optional<AccessKey>> accessKey(AccountId account, String publicKey);

    Uni<Bytes> finalBlockHash();

    /** Waits for the outcome. */
    Uni<Outcome> send(Bytes signed);
}
