package dev.lintel.functions.relay;

import dev.lintel.functions.http.Computing;
import dev.lintel.functions.http.JsonBody;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Authorization;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Signatures;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.sponsor.SignedOperation;
import dev.lintel.protocols.sponsor.UserOperation;
import dev.lintel.service.http.Query;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Reads a sponsored job's user operations from a request's body. */
final class OperationForm {
    static final String FIELD = "userOperations";

    private static final int MOST = 256;

    /** With the entry point's framing, that is still under the 128 KiB at which nodes refuse a transaction. */
    private static final int LARGEST_CALL = 126 * 1024;

    private static final List<String> MEMBERS = Stream.concat(
                    UserOperation.MEMBERS.stream().map(member -> member.substring(member.indexOf(' ') + 1)),
                    Stream.of("signature"))
            .toList();

    private OperationForm() {}

    /** Makes every check that needs no node. */
    static Uni<List<SignedOperation>> read(JsonBody body, ChainId chain, Computing computing) {
        List<JsonBody> given = body.only(List.of(FIELD, "authorization")).objects(FIELD);
        requireFew(given.size());
        Optional<Authorization> authorization = body.object(
                        "authorization", List.of("chainId", "address", "nonce", "yParity", "v", "r", "s"))
                .map(it -> named("authorization", () -> authorization(it, chain)));
        List<SignedOperation> all = new ArrayList<>();
        return Multi.createFrom()
                .iterable(given)
                .onItem()
                .transformToUniAndConcatenate(json -> computing
                        .run(() -> named(name(all.size()), () -> next(json, all, chain, authorization)))
                        .invoke(all::add))
                .onItem()
                .ignoreAsUni()
                .replaceWith(all);
    }

    static void requireFew(int operations) {
        if (operations > MOST) {
            throw Problem.OVER_LIMIT.because("A sponsored job has at most " + MOST + " operations.");
        }
    }

    static String name(int index) {
        return FIELD + "[" + index + "]";
    }

    private static SignedOperation next(
            JsonBody json, List<SignedOperation> earlier, ChainId chain, Optional<Authorization> authorization) {
        json.only(MEMBERS);
        require(hex(json, "paymasterAndData").isEmpty(), "has paymasterAndData, which must be 0x");
        require(
                word(json, "gasFees").equals(UserOperation.NO_FEES) && number(json, "preVerificationGas") == 0,
                "has gasFees or preVerificationGas, which must be zero");
        Bytes callData = hex(json, "callData");
        require(
                callData.size() <= LARGEST_CALL,
                "has more than the " + LARGEST_CALL + " bytes of callData that fit a transaction");
        UserOperation operation = UserOperation.unpack(
                json.scalar("sender", Address::tryParse, "an address"),
                json.scalar("initCode", Address::tryParse, "the delegate's address"),
                number(json, "nonce"),
                callData,
                word(json, "accountGasLimits"));
        Optional<Address> sender = Optional.of(operation.call().from());
        Bytes signature = hex(json, "signature");
        require(
                Signatures.signer(operation.hash(chain), signature).equals(sender),
                "is not signed by its sender for chain " + chain);
        if (earlier.isEmpty()) {
            require(
                    authorization.map(it -> it.signer().equals(sender)).orElse(true),
                    "comes with an authorization that its sender did not sign");
            return new SignedOperation(operation, signature, authorization.orElse(null));
        }
        UserOperation last = earlier.get(earlier.size() - 1).operation();
        require(
                last.call().from().equals(operation.call().from())
                        && last.call().to().equals(operation.call().to()),
                "has another sender or site than the first, and a sponsored job has one of each");
        require(
                operation.nonce() == last.nonce() + 1,
                "has nonce " + operation.nonce() + ", and a job's nonces are consecutive, so it must be "
                        + (last.nonce() + 1));
        return new SignedOperation(operation, signature, null);
    }

    private static Authorization authorization(JsonBody json, ChainId chain) {
        require(
                BigInteger.valueOf(number(json, "chainId")).equals(chain.value()),
                "is not for chain " + chain + " alone");
        long parity = number(json, "yParity");
        require(parity <= 1, "has a yParity that is neither 0 nor 1");
        Function<String, BigInteger> half = name -> json.scalar(
                name,
                text -> Optional.of(text)
                        .filter(it -> it.matches("0x[0-9a-fA-F]{1,64}"))
                        .map(it -> new BigInteger(it.substring(2), 16)),
                "0x and up to 64 hex digits");
        return new Authorization(
                chain,
                json.scalar("address", Address::tryParse, "an address"),
                number(json, "nonce"),
                Signatures.of((int) parity, half.apply("r"), half.apply("s")));
    }

    private static <T> T named(String name, Supplier<T> reading) {
        try {
            return reading.get();
        } catch (IllegalArgumentException wrong) {
            throw Problem.BAD_REQUEST.because(name + " " + wrong.getMessage() + ".");
        } catch (LintelException wrong) {
            throw wrong.problem().because("In " + name + ": " + wrong.detail());
        }
    }

    private static long number(JsonBody json, String name) {
        return json.scalar(
                name,
                text -> text.matches("0x[0-9a-fA-F]{1,13}")
                        ? Optional.of(Long.parseLong(text.substring(2), 16))
                        : Query.number(text, 0, 1L << 52),
                "a whole number below 2^52, in decimal or hex");
    }

    private static Bytes hex(JsonBody json, String name) {
        return json.scalar(name, Bytes::tryHex, "0x and an even number of hex digits");
    }

    private static Bytes word(JsonBody json, String name) {
        return json.scalar(name, text -> Bytes.tryHex(text).filter(it -> it.size() == 32), "0x and 64 hex digits");
    }

    private static void require(boolean holds, String phrase) {
        if (!holds) {
            throw new IllegalArgumentException(phrase);
        }
    }
}
