package dev.lintel.functions.links;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A request for a style sheet does not say whether the page that links it has {@code integrity}. So such a link gets a mark at the end of its query. The gateway takes the mark off again, and leaves that sheet as it is. {@code links.js} marks links too. */
public final class PinnedLinks {
    static final String MARK = "lintel-exact";

    private static final Pattern HOST = Pattern.compile("(?i)\\s*(?:([a-z][a-z0-9+.-]*):)?(?://([^/?#]*))?");
    private static final Pattern IN_A_HEADER = Pattern.compile("<([^<>]*+)>((?:\"[^\"]*+\"|[^,\"<])*+)");
    private static final Pattern PINS_A_SHEET = Pattern.compile("(?i)(?=.*integrity).*style.*");

    private PinnedLinks() {}

    public static boolean isMarked(String target) {
        return target.contains("?") && (target.endsWith("?" + MARK) || target.endsWith("&" + MARK));
    }

    public static String unmarked(String target) {
        return isMarked(target) ? target.substring(0, target.length() - MARK.length() - 1) : target;
    }

    public static String marked(String url, GatewayLinks links) {
        return Edit.apply(url, markOf(url, "&", links).stream().toList());
    }

    /** The value of a {@code Link} header, which has a character for each byte, with its URLs on this gateway. */
    public static String inHeader(String value, GatewayLinks links) {
        return IN_A_HEADER.matcher(value).replaceAll(link -> {
            String parameters = link.group(2);
            String url = PINS_A_SHEET.matcher(parameters).matches() ? marked(link.group(1), links) : link.group(1);
            boolean needsCors =
                    links.byPath() && parameters.contains("integrity") && !parameters.contains("crossorigin");
            return Matcher.quoteReplacement("<"
                    + Edit.apply(
                            url, links.editOf(url, 0, url.length()).stream().toList()) + ">" + parameters
                    + (needsCors ? "; crossorigin" : ""));
        });
    }

    /** Empty for a URL that leads off this gateway. {@code ampersand} is that character as the URL's text writes it. */
    static Optional<Edit> markOf(String url, String ampersand, GatewayLinks links) {
        String target = url.split("#", 2)[0].stripTrailing();
        return target.isBlank() || isMarked(target) || !staysHere(target, links)
                ? Optional.empty()
                : Optional.of(Edit.insertion(target.length(), (target.contains("?") ? ampersand : "?") + MARK));
    }

    private static boolean staysHere(String url, GatewayLinks links) {
        Matcher start = HOST.matcher(url);
        return links.editOf(url, 0, url.length()).isPresent()
                || (start.lookingAt()
                        && (start.group(2) == null
                                ? start.group(1) == null
                                : !links.byPath() && ("." + start.group(2)).endsWith("." + links.root())));
    }
}
