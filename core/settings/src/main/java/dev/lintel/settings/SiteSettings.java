package dev.lintel.settings;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.SiteProtocols;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The settings about single sites, parsed. */
public final class SiteSettings {
    private static final String SCHEME = "(?:"
            + String.join(
                    "|", SiteProtocols.schemes().stream().map(Pattern::quote).toList()) + ")";
    private static final Pattern CUSTOM =
            Pattern.compile("([A-Za-z0-9_.-]+)\\s*=\\s*(" + SCHEME + "://[!-~&&[^/?#]]+)/?");
    private static final Pattern BLOCKED = Pattern.compile("(?i)(?:" + SCHEME
            + "://)?(0x[0-9a-f]{40}|(?:0x)?[0-9a-f]{64}|[^\\s/:,;\"']+\\.[^\\s/:,;\"']+)(?::([\\w-]+))?/?");

    private SiteSettings() {}

    /** Each host with its site's URL. Throws {@link IllegalArgumentException} with a sentence. */
    public static Map<String, UrlParts> customDomains(Settings settings) {
        Map<String, UrlParts> sites = new HashMap<>();
        for (String pair : settings.customDomain().orElse(List.of())) {
            Matcher parts = CUSTOM.matcher(pair.strip());
            Optional<UrlParts> site = parts.matches() ? urlOf(parts.group(2)) : Optional.empty();
            if (site.isEmpty() || sites.put(parts.group(1).toLowerCase(Locale.ROOT), site.get()) != null) {
                throw new IllegalArgumentException(
                        "--custom-domain takes HOST=URL, once for each host and with no path, as blog.example.org=web3://blog.eth:1. Not "
                                + Text.quote(pair) + ".");
            }
        }
        return sites;
    }

    /** The entries of a blocklist, each {@code site} or {@code site:chain id}. A line that is neither is told of. */
    public static Set<String> blocklist(Path file, Consumer<String> onWrongLine) throws IOException {
        List<String> lines = TextFiles.lines(file);
        Set<String> entries = new HashSet<>();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i).replaceFirst("\\s*#.*", "");
            Matcher entry = BLOCKED.matcher(line);
            Optional<String> chain = !entry.matches()
                    ? Optional.empty()
                    : entry.group(2) == null
                            ? Optional.of("")
                            : KnownChain.idOf(entry.group(2)).map(id -> ":" + id);
            if (chain.isPresent()) {
                entries.add(normal(Percent.decodeLeniently(Bytes.utf8(entry.group(1)))
                                .text())
                        + chain.get());
            } else if (!line.isEmpty()) {
                onWrongLine.accept(
                        "line " + (i + 1) + ", " + Text.quote(line) + ", is not a site with an optional :chain");
            }
        }
        return entries;
    }

    /** The one spelling of a site. A name has many, which all resolve alike. */
    public static String normal(String site) {
        try {
            return US_ASCII.newEncoder().canEncode(site)
                    ? site.toLowerCase(Locale.ROOT)
                    : DomainName.parse(site).toString();
        } catch (LintelException notAName) {
            return site;
        }
    }

    private static Optional<UrlParts> urlOf(String text) {
        try {
            return Optional.of(UrlParts.parse(text, Integer.MAX_VALUE));
        } catch (LintelException malformed) {
            return Optional.empty();
        }
    }
}
