package dev.lintel.protocols.resource;

import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A site URL taken apart, whatever its scheme. Only the host is decoded, and the fragment is dropped. */
public record UrlParts(String scheme, Optional<String> userinfo, String host, Optional<String> chain, PathQuery path) {
    private static final Pattern FORM = Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*)://([^/?#]*)([^#]*)(?:#.*)?");
    private static final Pattern AUTHORITY = Pattern.compile("(?:([^@]*)@)?([^:@]+)(?::([^@]*))?");

    public static UrlParts parse(String url, int maxLength) {
        requireLength(url, maxLength);
        requireVisibleAscii(url);
        Matcher parts = FORM.matcher(url);
        if (!parts.matches()) {
            throw Problem.BAD_URL.because(
                    Text.quote(url) + " is not a URL of the form scheme://contract[:chain]/path.");
        }
        Matcher authority = AUTHORITY.matcher(parts.group(2));
        if (!authority.matches()) {
            throw Problem.BAD_URL.because(
                    Text.quote(url) + " needs a contract's address or name after the two slashes.");
        }
        return new UrlParts(
                parts.group(1).toLowerCase(Locale.ROOT),
                Optional.ofNullable(authority.group(1)),
                Percent.decode(authority.group(2)),
                Optional.ofNullable(authority.group(3)),
                new PathQuery(parts.group(3)));
    }

    public static void requireLength(String url, int maxLength) {
        if (url.length() > maxLength) {
            throw Problem.URL_TOO_LONG.because("The URL is longer than the limit of " + maxLength + " characters.");
        }
    }

    /** The path and query of a request's target, or of what follows the site in one. */
    public static PathQuery target(String written) {
        requireVisibleAscii(written);
        int fragment = written.indexOf('#');
        return new PathQuery(fragment < 0 ? written : written.substring(0, fragment));
    }

    /** A host as it is written in a path, decoded. */
    public static String host(String written) {
        requireVisibleAscii(written);
        return Percent.decode(written);
    }

    public UrlParts withPath(PathQuery other) {
        return new UrlParts(scheme, userinfo, host, chain, other);
    }

    private static void requireVisibleAscii(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) <= 0x20 || text.charAt(i) >= 0x7f) {
                throw Problem.BAD_URL.because(
                        Text.quote(text) + " has a space or a character that is not ASCII. Percent-encode it.");
            }
        }
    }
}
