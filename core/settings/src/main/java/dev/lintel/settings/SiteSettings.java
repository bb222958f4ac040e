package dev.lintel.settings;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.protocols.resource.Percent;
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
    private static final Pattern CUSTOM =
            Pattern.compile("([A-Za-z0-9_.-]+)\\s*=\\s*((?:web3|wttp|web4)://[!-~&&[^/?#]]+)/?");
    private static final Pattern BLOCKED = Pattern.compile(
            "(?i)(?:(?:web3|w3|wttp|web4)://)?(0x[0-9a-f]{40}|(?:0x)?[0-9a-f]{64}|[^\\s/:,;\"']+\\.[^\\s/:,;\"']+)(?::([\\w-]+))?/?");

    private SiteSettings() {}

    /** Each host with its site's URL. Throws {@link IllegalArgumentException} with a sentence. */
    public static Map<String, String> customDomains(Settings settings) {
        Map<String, String> sites = new HashMap<>();
        for (String pair : settings.customDomain().orElse(List.of())) {
            Matcher parts = CUSTOM.matcher(pair.strip());
            if (!parts.matches() || sites.put(parts.group(1).toLowerCase(Locale.ROOT), parts.group(2)) != null) {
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
}
