package dev.lintel.functions.tls;

import dev.lintel.settings.Settings;
import dev.lintel.settings.TlsFiles;
import io.quarkus.vertx.http.HttpServerOptionsCustomizer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.KeyCertOptions;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.Optional;

/** Gives Quarkus's HTTPS server its certificate. With none, that server is not started. */
@Singleton
class Https implements HttpServerOptionsCustomizer {
    private final Optional<RenewedCertificate> certificate;

    Https(Settings settings, InstantSource clock) {
        certificate = TlsFiles.of(settings).map(files -> new RenewedCertificate(files, clock));
    }

    @Override
    public void customizeHttpsServer(HttpServerOptions options) {
        certificate.ifPresent(it -> options.setKeyCertOptions(KeyCertOptions.wrap(it)));
    }
}
