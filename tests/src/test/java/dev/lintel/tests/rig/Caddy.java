package dev.lintel.tests.rig;

import dev.lintel.standalone.embedded.Ports;
import io.vertx.core.http.HttpVersion;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Caddy with the Caddyfile that ships, and pebble as its authority, with a DNS server that leads every name to loopback. */
public final class Caddy implements AutoCloseable {
    public final int port = Ports.free();
    private final int management = Ports.free();
    private final Certificate ofPebble = new Certificate();
    private final List<Child> started = new ArrayList<>();

    public Caddy(Lintel upstream) {
        String tests = "the test of the Caddyfile";
        String caddy = Programs.require(tests, "CADDY", "caddy").toString();
        String pebble = Programs.require(tests, "PEBBLE", "pebble").toString();
        String names = Programs.require(tests, "PEBBLE_CHALLTESTSRV", "pebble-challtestsrv")
                .toString();
        String dns = "127.0.0.1:" + Ports.free();
        int acme = Ports.free();
        int plain = Ports.free();
        Path home = Rig.folder("caddy-home");
        Path config = Rig.unchecked(() -> Files.writeString(
                home.resolve("pebble.json"),
                Rig.JSON.writeValueAsString(Map.of(
                        "pebble",
                        Map.of(
                                "listenAddress",
                                "127.0.0.1:" + acme,
                                "managementListenAddress",
                                "127.0.0.1:" + management,
                                "certificate",
                                ofPebble.pem.toString(),
                                "privateKey",
                                ofPebble.key.toString(),
                                "httpPort",
                                plain,
                                "tlsPort",
                                port)))));
        started.add(new Child(
                "dns",
                List.of(
                        names,
                        "-dns01=" + dns,
                        "-management=127.0.0.1:" + Ports.free(),
                        "-http01=",
                        "-https01=",
                        "-tlsalpn01=",
                        "-defaultIPv6="),
                Map.of()));
        started.add(new Child(
                "pebble",
                List.of(pebble, "-config", config.toString(), "-dnsserver", dns),
                Map.of("PEBBLE_VA_NOSLEEP", "1", "PEBBLE_WFE_NONCEREJECT", "0")));
        Rig.eventually().ignoreExceptions().until(() -> !root().isEmpty());
        Child proxy = new Child(
                "caddy",
                List.of(
                        caddy,
                        "run",
                        "--config",
                        Rig.ROOT.resolve("deploy/Caddyfile").toString()),
                Map.of(
                        "XDG_DATA_HOME",
                        home.toString(),
                        "XDG_CONFIG_HOME",
                        home.toString(),
                        "LINTEL_UPSTREAM",
                        "127.0.0.1:" + upstream.port,
                        "ACME_CA",
                        "https://127.0.0.1:" + acme + "/dir",
                        "CADDY_OPTIONS",
                        "default_bind 127.0.0.1\nhttp_port %d\nhttps_port %d\nacme_ca_root %s"
                                .formatted(plain, port, ofPebble.pem)));
        started.add(proxy);
        proxy.await(() -> proxy.errors().contains("serving initial configuration"));
    }

    /** The authority's own certificate, in PEM. */
    public String root() {
        return Reply.overTls(management, "127.0.0.1", "/roots/0", Rig.read(ofPebble.pem), HttpVersion.HTTP_1_1)
                .text();
    }

    @Override
    public void close() {
        started.forEach(Child::close);
    }
}
