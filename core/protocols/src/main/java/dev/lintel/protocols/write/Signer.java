package dev.lintel.protocols.write;

import com.esaulpaugh.headlong.rlp.RLPEncoder;
import com.esaulpaugh.headlong.util.Integers;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Authorization;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.chain.Signatures;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.web3j.crypto.Credentials;
import org.web3j.crypto.ECKeyPair;
import org.web3j.crypto.RawTransaction;
import org.web3j.crypto.Sign;
import org.web3j.crypto.TransactionEncoder;

/** A private key. No message and no {@code toString} shows it. */
public final class Signer {
    private static final Bytes SET_CODE = Bytes.fromHex("0x04");

    private final Credentials key;

    public Signer(ECKeyPair key) {
        this.key = Credentials.create(key);
    }

    /** Empty unless the text is 64 hex digits, with or without 0x, that make a key. */
    public static Optional<Signer> tryParse(String text) {
        return Optional.of(text.strip().replaceFirst("^0[xX]", ""))
                .filter(digits -> digits.matches("[0-9a-fA-F]{64}"))
                .map(digits -> new BigInteger(digits, 16))
                .filter(secret -> secret.signum() > 0 && secret.compareTo(Sign.CURVE_PARAMS.getN()) < 0)
                .map(secret -> new Signer(ECKeyPair.create(secret)));
    }

    public Address address() {
        return new Address(key.getAddress());
    }

    /** Makes an EIP-1559 transaction. */
    public Bytes sign(ChainId chain, long nonce, Write write, Mempool.Market market) {
        return sign(
                chain,
                nonce,
                Optional.of(write.call().to()),
                write.call().data(),
                write.call().value(),
                write.gas(),
                market);
    }

    /** With no recipient, it creates a contract. */
    public Bytes sign(
            ChainId chain,
            long nonce,
            Optional<Address> to,
            Bytes data,
            BigInteger value,
            long gas,
            Mempool.Market market) {
        return Bytes.wrap(TransactionEncoder.signMessage(
                RawTransaction.createTransaction(
                        chain.value().longValueExact(),
                        BigInteger.valueOf(nonce),
                        BigInteger.valueOf(gas),
                        to.map(Address::hex).orElse(""),
                        value,
                        data.hex(),
                        market.tip(),
                        market.maxFee()),
                key));
    }

    /** Makes a transaction that applies an authorization before its call (EIP-7702), which web3j cannot. */
    public Bytes sign(ChainId chain, long nonce, Write write, Mempool.Market market, Authorization authorization) {
        List<Object> consent = new ArrayList<>(List.of(
                Integers.toBytesUnsigned(authorization.chain().value()),
                authorization.delegate().bytes().toArray(),
                Integers.toBytes(authorization.nonce())));
        authorization.signatureNumbers().forEach(number -> consent.add(Integers.toBytesUnsigned(number)));
        List<Object> fields = new ArrayList<>(List.of(
                Integers.toBytesUnsigned(chain.value()),
                Integers.toBytes(nonce),
                Integers.toBytesUnsigned(market.tip()),
                Integers.toBytesUnsigned(market.maxFee()),
                Integers.toBytes(write.gas()),
                write.call().to().bytes().toArray(),
                Integers.toBytesUnsigned(write.call().value()),
                write.call().data().toArray(),
                List.of(),
                List.of(consent)));
        Signatures.numbersOf(sign(setCode(fields).keccak()))
                .forEach(number -> fields.add(Integers.toBytesUnsigned(number)));
        return setCode(fields);
    }

    public Authorization authorize(ChainId chain, Address delegate, long nonce) {
        return new Authorization(chain, delegate, nonce, sign(Authorization.digest(chain, delegate, nonce)));
    }

    /** Gives r, s and v. */
    public Bytes sign(Bytes digest) {
        Sign.SignatureData signature = Sign.signMessage(digest.toArray(), key.getEcKeyPair(), false);
        return Bytes.concat(Stream.of(signature.getR(), signature.getS(), signature.getV())
                .map(Bytes::wrap)
                .toList());
    }

    private static Bytes setCode(List<Object> fields) {
        return Bytes.concat(List.of(SET_CODE, Bytes.wrap(RLPEncoder.list(fields))));
    }
}
