package dev.lintel.protocols.chain;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.abi.Signature;
import io.smallrye.mutiny.Uni;
import java.util.List;
import org.web3j.crypto.Keys;
import org.web3j.crypto.Sign;

/** Checks who signed a text, as wallets sign it with {@code personal_sign} (ERC-191). */
public final class Signatures {
    private static final Signature IS_VALID = Signature.parse("isValidSignature(bytes32,bytes)");
    private static final int LENGTH = 65;

    private Signatures() {}

    public static boolean isByKeyOf(Address account, String text, Bytes signature) {
        if (signature.size() != LENGTH) {
            return false;
        }
        int v = signature.get(64);
        Sign.SignatureData parts = new Sign.SignatureData(
                (byte) (v < 27 ? v + 27 : v),
                signature.slice(0, 32).toArray(),
                signature.slice(32, 64).toArray());
        try {
            return account.hex()
                    .equals("0x"
                            + Keys.getAddress(
                                    Sign.signedMessageHashToKey(hashOf(text).toArray(), parts)));
        } catch (java.security.SignatureException | RuntimeException notAPoint) {
            return false;
        }
    }

    /** Asks a contract wallet (ERC-1271). */
    public static Uni<Boolean> isAcceptedBy(Node node, Address wallet, String text, Bytes signature) {
        // The whole word is compared, or a contract that echoes its calldata would accept anything.
        Bytes yes = Bytes.concat(List.of(IS_VALID.selector(), Bytes.wrap(new byte[28])));
        return node.call(Call.to(wallet, IS_VALID.encode(hashOf(text), signature)), BlockTag.LATEST)
                .map(result -> result instanceof CallResult.Returned answer
                        && answer.data().equals(yes));
    }

    private static Bytes hashOf(String text) {
        return Bytes.wrap(Sign.getEthereumMessageHash(text.getBytes(UTF_8)));
    }
}
