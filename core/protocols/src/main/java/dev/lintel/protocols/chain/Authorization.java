package dev.lintel.protocols.chain;

import com.esaulpaugh.headlong.rlp.RLPEncoder;
import com.esaulpaugh.headlong.util.Integers;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;

/**
 * An account's signed consent to run a contract's code as its own (EIP-7702). It lasts until another takes its place.
 *
 * @param delegate the zero address removes a delegation
 * @param nonce the account's, at the moment when this is applied
 * @param signature r, s and v, as wallets give them
 */
public record Authorization(ChainId chain, Address delegate, long nonce, Bytes signature) {
    private static final Bytes MAGIC = Bytes.fromHex("0x05");
    private static final Bytes DELEGATED = Bytes.fromHex("0xef0100");

    /** What the account signs. */
    public static Bytes digest(ChainId chain, Address delegate, long nonce) {
        return Bytes.concat(List.of(
                        MAGIC,
                        Bytes.wrap(RLPEncoder.list(
                                Integers.toBytesUnsigned(chain.value()),
                                delegate.bytes().toArray(),
                                Integers.toBytes(nonce)))))
                .keccak();
    }

    /** Whom an account with this code has delegated to. */
    public static Optional<Address> delegateIn(Bytes code) {
        return Optional.of(code)
                .filter(it -> it.startsWith(DELEGATED))
                .flatMap(it -> Address.tryParse(it.from(DELEGATED.size()).hex()));
    }

    /** Empty if the signature is none. */
    public Optional<Address> signer() {
        return Signatures.signer(digest(chain, delegate, nonce), signature);
    }

    /** yParity, r and s. */
    public List<BigInteger> signatureNumbers() {
        return Signatures.numbersOf(signature);
    }
}
