package dev.lintel.protocols.outbound;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The HTTP gateways that stand for {@code ipfs://}, {@code ipns://} and {@code ar://}, in the order in which they are tried. */
public record StorageGateways(List<String> ipfs, List<String> arweave) {
    public static final StorageGateways PUBLIC = new StorageGateways(
            List.of("https://ipfs.filebase.io", "https://gateway.pinata.cloud"), List.of("https://arweave.net"));

    /** web4's tools upload to NEARFS, which only the first of these has. */
    public static final StorageGateways FOR_WEB4 = new StorageGateways(
            Stream.concat(Stream.of("https://ipfs.web4.near.page"), PUBLIC.ipfs.stream())
                    .toList(),
            PUBLIC.arweave);

    private static final Pattern STORED = Pattern.compile("(ipfs|ipns|ar)://(.*)", Pattern.CASE_INSENSITIVE);

    /** Empty for a URL of another scheme. */
    public List<String> urlsOf(String url) {
        Matcher stored = STORED.matcher(url);
        if (!stored.matches()) {
            return List.of();
        }
        String scheme = stored.group(1).toLowerCase(Locale.ROOT);
        Stream<String> roots = scheme.equals("ar")
                ? arweave.stream().map(gateway -> gateway.replaceFirst("/*$", ""))
                : ipfs.stream().map(gateway -> gateway.replaceFirst("(/ipfs)?/*$", "") + "/" + scheme);
        return roots.map(root -> root + "/" + stored.group(2)).toList();
    }
}
