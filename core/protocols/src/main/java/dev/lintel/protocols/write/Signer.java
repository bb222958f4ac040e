package dev.lintel.protocols.write;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import java.math.BigInteger;
import java.util.Optional;
import org.web3j.crypto.Credentials;
import org.web3j.crypto.ECKeyPair;
import org.web3j.crypto.RawTransaction;
import org.web3j.crypto.Sign;
import org.web3j.crypto.TransactionEncoder;

/** A private key. No message and no {@code toString} shows it. */
public final class Signer {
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
}
