package dev.lintel.functions.tls;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.settings.TlsFiles;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The certificate that its files hold now. They are looked at once a second, by whichever handshake comes then. A renewal writes one and then the other, so until they are a pair again the last pair is used. Quarkus's own reloading makes no such check, and looks every 30 s at best. */
final class RenewedCertificate extends X509ExtendedKeyManager {
    private static final Logger LOG = Logger.getLogger(RenewedCertificate.class);
    private static final long RECHECK_MILLIS = 1000;

    private final TlsFiles files;
    private final InstantSource clock;

    /** An alias is a place here, since a handshake asks for its key and its chain in two steps. */
    private final List<TlsFiles.Identity> versions = new CopyOnWriteArrayList<>();

    private long checkedAt;
    private String stamp;

    RenewedCertificate(TlsFiles files, InstantSource clock) {
        this.files = files;
        this.clock = clock;
        this.stamp = stampOf(files);
        versions.add(files.read());
    }

    @Override
    public @Nullable String chooseEngineServerAlias(
            String keyType, Principal @Nullable [] issuers, @Nullable SSLEngine engine) {
        renewIfChanged();
        int newest = versions.size() - 1;
        return versions.get(newest).key().getAlgorithm().equals(keyType) ? Integer.toString(newest) : null;
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return versions.get(Integer.parseInt(alias)).key();
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return versions.get(Integer.parseInt(alias)).chain().toArray(X509Certificate[]::new);
    }

    @Override
    public @Nullable String chooseServerAlias(String keyType, Principal @Nullable [] issuers, @Nullable Socket socket) {
        return chooseEngineServerAlias(keyType, issuers, null);
    }

    @Override
    public String[] getServerAliases(String keyType, Principal @Nullable [] issuers) {
        return Stream.ofNullable(chooseServerAlias(keyType, issuers, null)).toArray(String[]::new);
    }

    @Override
    public String[] getClientAliases(String keyType, Principal @Nullable [] issuers) {
        return new String[0];
    }

    @Override
    public @Nullable String chooseClientAlias(
            String[] keyTypes, Principal @Nullable [] issuers, @Nullable Socket socket) {
        return null;
    }

    private synchronized void renewIfChanged() {
        if (Math.abs(clock.millis() - checkedAt) < RECHECK_MILLIS) {
            return;
        }
        checkedAt = clock.millis();
        String seen = stampOf(files);
        if (!seen.equals(stamp)) {
            stamp = seen;
            try {
                TlsFiles.Identity renewed = files.read();
                if (!renewed.equals(versions.get(versions.size() - 1))) {
                    versions.add(renewed);
                    LOG.infof(
                            "Now serving a certificate that lasts until %s.",
                            renewed.chain().get(0).getNotAfter().toInstant());
                }
            } catch (IllegalArgumentException unusable) {
                LOG.warnf("%s The last certificate stays in use.", unusable.getMessage());
            }
        }
    }

    /** By the files' bytes, since a copy can keep its time. */
    private static String stampOf(TlsFiles files) {
        try {
            return Bytes.wrap(Files.readAllBytes(files.certificate())).sha256() + " "
                    + Bytes.wrap(Files.readAllBytes(files.key())).sha256();
        } catch (IOException e) {
            return "";
        }
    }
}
