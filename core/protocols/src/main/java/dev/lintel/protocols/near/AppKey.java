package dev.lintel.protocols.near;

import dev.lintel.protocols.chain.Bytes;
import java.util.Optional;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.signers.Ed25519Signer;

/** A user's Ed25519 key for one app. No message and no {@code toString} shows it. */
public final class AppKey {
    private static final String PREFIX = "ed25519:";

    private final Ed25519PrivateKeyParameters key;

    private AppKey(Bytes seed) {
        key = new Ed25519PrivateKeyParameters(seed.toArray());
    }

    /** As NEAR's tools write it: the seed, mostly with the public key after it. */
    public static Optional<AppKey> tryParse(String text) {
        return Base58.decode(text.startsWith(PREFIX) ? text.substring(PREFIX.length()) : text)
                .filter(bytes -> bytes.size() == 32 || bytes.size() == 64)
                .map(bytes -> new AppKey(bytes.slice(0, 32)));
    }

    public String publicKey() {
        return PREFIX + Base58.encode(publicBytes());
    }

    Bytes publicBytes() {
        return Bytes.wrap(key.generatePublicKey().getEncoded());
    }

    Bytes sign(Bytes message) {
        Ed25519Signer signer = new Ed25519Signer();
        signer.init(true, key);
        signer.update(message.toArray(), 0, message.size());
        return Bytes.wrap(signer.generateSignature());
    }
}
