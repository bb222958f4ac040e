package dev.lintel.settings;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/** The PEM files of a certificate, with its chain, and of its key. */
public record TlsFiles(Path certificate, Path key) {
    /** What the files held at one time. The key is the first certificate's. */
    public record Identity(PrivateKey key, List<X509Certificate> chain) {}

    /** Throws {@link IllegalArgumentException} with a sentence if only one is given. */
    public static Optional<TlsFiles> of(Settings settings) {
        if (settings.tlsCert().isPresent() != settings.tlsKey().isPresent()) {
            throw new IllegalArgumentException("--tls-cert and --tls-key must be given together.");
        }
        return settings.tlsCert()
                .map(certificate -> new TlsFiles(
                        Path.of(certificate), Path.of(settings.tlsKey().orElseThrow())));
    }

    /** Throws {@link IllegalArgumentException} with a sentence, which has nothing of the key. */
    public Identity read() {
        String chain = pem(certificate, "BEGIN CERTIFICATE", "certificate");
        String secret = pem(key, "PRIVATE KEY", "private key");
        if (secret.contains("ENCRYPTED")) {
            throw new IllegalArgumentException(
                    "The key in " + quoted(key) + " is encrypted. Lintel needs it without a passphrase.");
        }
        Identity identity = parse(chain, secret);
        if (!isAPair(identity)) {
            throw new IllegalArgumentException("The key in " + quoted(key) + " is not that of the first certificate in "
                    + quoted(certificate) + ".");
        }
        return identity;
    }

    private Identity parse(String chain, String secret) {
        try {
            List<X509Certificate> certificates = CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(Bytes.concat(Pem.certificates(chain).stream()
                                    .map(Bytes::wrap)
                                    .toList())
                            .toArray()))
                    .stream()
                    .map(X509Certificate.class::cast)
                    .toList();
            return new Identity(Pem.key(secret, certificates.get(0).getPublicKey()), certificates);
        } catch (IOException | GeneralSecurityException | RuntimeException unreadable) {
            throw new IllegalArgumentException(
                    quoted(certificate) + " and " + quoted(key)
                            + " are not a whole certificate and its key, both RSA or both EC.",
                    unreadable);
        }
    }

    private static boolean isAPair(Identity identity) {
        try {
            Signature signature = Signature.getInstance(
                    identity.key.getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA");
            signature.initSign(identity.key);
            byte[] signed = signature.sign();
            signature.initVerify(identity.chain.get(0).getPublicKey());
            return signature.verify(signed);
        } catch (GeneralSecurityException otherKind) {
            return false;
        }
    }

    private static String pem(Path file, String label, String what) {
        try {
            String text = String.join("\n", TextFiles.lines(file));
            if (!text.contains(label)) {
                throw new IllegalArgumentException(quoted(file) + " has no " + what + " in PEM form.");
            }
            return text;
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "Cannot read the " + what + " " + quoted(file) + ": " + TextFiles.reason(e) + ".", e);
        }
    }

    private static String quoted(Path file) {
        return Text.quote(file.toString());
    }
}
