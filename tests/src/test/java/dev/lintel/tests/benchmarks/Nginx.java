package dev.lintel.tests.benchmarks;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Certificate;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** nginx with two workers, cached open files and no access log. It serves files of zeros that are named by their sizes. */
final class Nginx implements AutoCloseable {
    final int port = Ports.free();
    final int tlsPort = Ports.free();
    private final Path root = Rig.folder("nginx");

    private final Child process;

    Nginx(Certificate tls, int... sizes) throws IOException {
        for (int size : sizes) {
            Files.write(root.resolve("" + size), new byte[size]);
        }
        Path configuration = Files.writeString(root.resolve("nginx.conf"), """
                daemon off; worker_processes 2; pid nginx.pid; error_log stderr; user %s;
                events { worker_connections 1024; }
                http {
                  access_log off; sendfile on; tcp_nopush on; keepalive_requests 100000000;
                  client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
                  open_file_cache max=100; gzip_static on; ssl_protocols TLSv1.3;
                  server {
                    listen 127.0.0.1:%d reuseport; listen 127.0.0.1:%d reuseport ssl http2;
                    ssl_certificate %s; ssl_certificate_key %s; root .;
                  }
                }
                """.formatted(
                        System.getProperty("user.name"), port, tlsPort, tls.pem, tls.key));
        process = new Child("nginx", List.of("nginx", "-p", root.toString(), "-c", configuration.toString()), Map.of());
        Rig.eventually().ignoreExceptions().until(() -> get("/" + sizes[0]).status() == 200);
    }

    /** Serves these bytes at a path to whoever takes gzip. */
    void addCompressed(String path, Bytes gzip) throws IOException {
        Files.write(root.resolve(path.substring(1) + ".gz"), gzip.toArray());
    }

    Reply get(String target) {
        return Rig.join(Reply.send(port, "GET", "localhost", target, null));
    }

    @Override
    public void close() {
        process.close();
    }
}
