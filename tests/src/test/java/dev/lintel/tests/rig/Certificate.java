package dev.lintel.tests.rig;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;

/** A self-signed certificate for 127.0.0.1 and its key, in the forms that Kafka and Redis take. */
public final class Certificate {
    static final String PASSWORD = "store-secret";

    final Path folder = Rig.folder("tls");
    final Path store = folder.resolve("store.p12");
    public final Path key = folder.resolve("key.pem");
    public final Path pem = folder.resolve("certificate.pem");

    public Certificate() {
        this("EC");
    }

    public Certificate(String algorithm) {
        Child.run(
                Child.JAVA.resolveSibling("keytool").toString(),
                "-genkeypair",
                "-alias",
                "own",
                "-keyalg",
                algorithm,
                "-dname",
                "CN=loopback",
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                store.toString(),
                "-storepass",
                PASSWORD);
        Rig.unchecked(() -> {
            KeyStore keys = KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
            Files.writeString(
                    pem, armour("CERTIFICATE", keys.getCertificate("own").getEncoded()));
            return Files.writeString(
                    key,
                    armour(
                            "PRIVATE KEY",
                            keys.getKey("own", PASSWORD.toCharArray()).getEncoded()));
        });
    }

    public static String armour(String kind, byte[] der) {
        return "-----BEGIN %s-----\n%s\n-----END %s-----\n"
                .formatted(kind, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der), kind);
    }
}
