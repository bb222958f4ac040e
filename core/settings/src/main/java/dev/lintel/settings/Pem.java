package dev.lintel.settings;

import java.io.IOException;
import java.io.StringReader;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;

/** Reads PEM with Bouncy Castle. Java checks the signatures of that jar when this class is loaded, which a start with no TLS is spared. */
final class Pem {
    private Pem() {}

    static List<byte[]> certificates(String text) throws IOException {
        return blocksOf(text, "CERTIFICATE").stream().map(PemObject::getContent).toList();
    }

    static PrivateKey key(String text, PublicKey own) throws IOException, GeneralSecurityException {
        return keyOf(blocksOf(text, "PRIVATE KEY").get(0), own);
    }

    private static List<PemObject> blocksOf(String text, String kind) throws IOException {
        List<PemObject> blocks = new ArrayList<>();
        try (PemReader reader = new PemReader(new StringReader(text))) {
            for (PemObject block = reader.readPemObject(); block != null; block = reader.readPemObject()) {
                if (block.getType().endsWith(kind)) {
                    blocks.add(block);
                }
            }
        }
        return blocks;
    }

    /** Java reads PKCS #8 alone. That is one of the older forms, with the algorithm that the certificate names. */
    private static PrivateKey keyOf(PemObject block, PublicKey own) throws IOException, GeneralSecurityException {
        byte[] pkcs8 = block.getType().equals("PRIVATE KEY")
                ? block.getContent()
                : new PrivateKeyInfo(
                                SubjectPublicKeyInfo.getInstance(own.getEncoded())
                                        .getAlgorithm(),
                                ASN1Primitive.fromByteArray(block.getContent()))
                        .getEncoded();
        return KeyFactory.getInstance(own.getAlgorithm()).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
    }
}
