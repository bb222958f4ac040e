package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.resource.UrlParts;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Someone with a folder and a key, at the command line. */
public record SiteAuthor(Wallet wallet, Path dir, Path state) {
    public static SiteAuthor on(DevChain chain) {
        return new SiteAuthor(Wallet.on(chain), Rig.folder("site"), Rig.folder("state"));
    }

    public SiteAuthor write(String path, Bytes body) {
        Path file = Path.of(
                URI.create(dir.toUri() + Percent.encode(path.substring(1)).replace("%2F", "/")));
        Rig.unchecked(
                () -> Files.write(Files.createDirectories(file.getParent()).resolve(file), body.toArray()));
        return this;
    }

    public SiteAuthor write(String path, String text) {
        return write(path, Bytes.utf8(text));
    }

    public SiteAuthor withTheViteApp() {
        Child.node("build-app.js", List.of(dir.toString()));
        return this;
    }

    public Child start(String... arguments) {
        return Lintel.command(
                Map.of("LINTEL_PRIVATE_KEY", wallet.key(), "XDG_STATE_HOME", state.toString()),
                Stream.concat(
                                Stream.of(arguments),
                                Stream.of("--rpc=" + wallet.chain().id + "="
                                        + wallet.chain().url()))
                        .toList());
    }

    /** Gives the output of a command that must succeed. */
    public String run(String... arguments) {
        try (Child command = start(arguments)) {
            assertThat(command.exitCode(Rig.PATIENCE.multipliedBy(4)))
                    .as(command::errors)
                    .isZero();
            return command.output();
        }
    }

    public String[] creating(String... options) {
        return Stream.concat(
                        Stream.of(
                                "publish",
                                dir.toString(),
                                "--create",
                                wallet.chain().id.toString()),
                        Stream.of(options))
                .toArray(String[]::new);
    }

    /** Gives the last line, which is the new site's URL. */
    public String create(String... options) {
        return run(creating(options)).lines().reduce("", (earlier, later) -> later);
    }

    /** The options for a WTTP site, with the published artifact. */
    public String[] forWttp(Esp esp) {
        Path artifact = Rig.unchecked(() -> Files.writeString(
                state.resolve("Web3Site.json"), "\uFEFF" + Rig.fixtures().at("/contracts/Web3Site")));
        return new String[] {"--wttp=" + artifact, "--esp=" + wallet.chain().id + "=" + esp.registry()};
    }

    public static Site siteOf(String url) {
        UrlParts parts = UrlParts.parse(url, 1000);
        return new Site(ChainId.tryParse(parts.chain().orElseThrow()).orElseThrow(), new Address(parts.host()));
    }
}
