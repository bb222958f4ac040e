package dev.lintel.protocols.chain;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.esaulpaugh.headlong.abi.Function;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.web3j.crypto.ECDSASignature;
import org.web3j.crypto.Keys;
import org.web3j.crypto.Sign;

/** Checks who signed a digest, or a text as wallets sign it with {@code personal_sign} (ERC-191). */
public final class Signatures {
    private static final Function IS_VALID = Function.parse("isValidSignature(bytes32,bytes)");
    private static final int LENGTH = 65;
    private static final int FIRST_V = 27;

    private Signatures() {}

    public static boolean isByKeyOf(Address account, String text, Bytes signature) {
        if (signature.size() != LENGTH) {
            return false;
        }
        int v = signature.get(64);
        return signer(
                        hashOf(text),
                        v < FIRST_V ? v : v - FIRST_V,
                        signature.slice(0, 32).unsigned(),
                        signature.slice(32, 64).unsigned())
                .equals(Optional.of(account));
    }

    /** The account whose key signed a digest. Empty if the numbers are no signature. */
    public static Optional<Address> signer(Bytes digest, int parity, BigInteger r, BigInteger s) {
        if (Stream.of(r, s).anyMatch(it -> it.signum() == 0 || it.compareTo(Sign.CURVE_PARAMS.getN()) >= 0)) {
            return Optional.empty();
        }
        try {
            return Optional.ofNullable(Sign.recoverFromSignature(parity, new ECDSASignature(r, s), digest.toArray()))
                    .map(key -> new Address("0x" + Keys.getAddress(key)));
        } catch (RuntimeException notAPoint) {
            return Optional.empty();
        }
    }

    /** Asks a contract wallet (ERC-1271). One that does not accept as it stands is first made or prepared, if the signature says how (ERC-6492). */
    public static Uni<Boolean> isAcceptedBy(Node node, Address wallet, String text, Bytes signature) {
        // The whole word is compared, or a contract that echoes its calldata would accept anything.
        Bytes yes = Bytes.concat(List.of(Bytes.wrap(IS_VALID.selector()), Bytes.wrap(new byte[28])));
        Optional<WrappedSignature> wrapped = WrappedSignature.of(signature);
        Bytes question = Bytes.wrap(IS_VALID.encodeCallWithArgs(
                        hashOf(text).toArray(),
                        wrapped.map(WrappedSignature::signature)
                                .orElse(signature)
                                .toArray())
                .array());
        return node.call(Call.to(wallet, question), BlockTag.LATEST)
                .map(new CallResult.Returned(yes)::equals)
                .chain(accepted -> accepted || wrapped.isEmpty()
                        ? Uni.createFrom().item(accepted)
                        : node.construct(wrapped.get().program(wallet, question, yes))
                                .map(result -> result instanceof CallResult.Returned answer
                                        && answer.data().unsigned().equals(BigInteger.ONE)));
    }

    private static Bytes hashOf(String text) {
        return Bytes.wrap(Sign.getEthereumMessageHash(text.getBytes(UTF_8)));
    }

    /** The same for r, s and a v of 27 or 28. Of the two values of s that fit, only the lower counts (EIP-2). */
    public static Optional<Address> signer(Bytes digest, Bytes signature) {
        return Optional.of(signature)
                .filter(it -> it.size() == LENGTH && (it.get(64) == FIRST_V || it.get(64) == FIRST_V + 1))
                .map(Signatures::numbersOf)
                .filter(numbers ->
                        numbers.get(2).compareTo(Sign.CURVE_PARAMS.getN().shiftRight(1)) <= 0)
                .flatMap(numbers -> signer(digest, numbers.get(0).intValue(), numbers.get(1), numbers.get(2)));
    }

    /** A signature in the 65 bytes that wallets give. */
    public static Bytes of(int parity, BigInteger r, BigInteger s) {
        return Bytes.concat(List.of(Bytes.word(r), Bytes.word(s), Bytes.wrap(new byte[] {(byte) (FIRST_V + parity)})));
    }

    /** Its parity, r and s, in the order in which a transaction has them. */
    public static List<BigInteger> numbersOf(Bytes signature) {
        return List.of(
                BigInteger.valueOf(signature.get(64) - FIRST_V),
                signature.slice(0, 32).unsigned(),
                signature.slice(32, 64).unsigned());
    }
}
