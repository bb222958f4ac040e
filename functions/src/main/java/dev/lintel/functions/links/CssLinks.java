package dev.lintel.functions.links;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * Finds the URLs of a style sheet, by the tokens of CSS Syntax 3, section 4. A string is a URL only in {@code url()},
 * {@code src()}, {@code image-set()} and {@code @import}.
 */
final class CssLinks {
    private static final Set<String> TAKE_URLS = Set.of("url", "src", "image-set", "-webkit-image-set");

    private final String css;
    private final GatewayLinks links;
    private final List<Edit> edits = new ArrayList<>();

    /** By depth, whether the function that is open there takes URLs. A sheet can open millions. */
    private final BitSet takesUrls = new BitSet();

    private int depth;
    private String previous = "";
    private int at;

    private CssLinks(String css, GatewayLinks links) {
        this.css = css;
        this.links = links;
    }

    static List<Edit> in(String css, GatewayLinks links) {
        CssLinks scanner = new CssLinks(css, links);
        scanner.at = css.startsWith(Rewriter.BYTE_ORDER_MARK) ? Rewriter.BYTE_ORDER_MARK.length() : 0;
        while (scanner.at < css.length() && scanner.edits.size() < Edit.MOST) {
            scanner.token();
        }
        return scanner.edits;
    }

    private void token() {
        char c = css.charAt(at);
        if (css.startsWith("/*", at)) {
            int end = css.indexOf("*/", at + 2);
            at = end < 0 ? css.length() : end + 2;
        } else if (c <= ' ') {
            at++;
        } else if (c == '"' || c == '\'') {
            string(c);
        } else if (isNamePart(c)) {
            name();
        } else {
            if (c == '(') {
                takesUrls.clear(++depth);
            } else if (c == ')') {
                depth = Math.max(0, depth - 1);
            }
            previous = "";
            at++;
        }
    }

    /** A line break ends a string too, as a bad one. */
    private void string(char quote) {
        int start = ++at;
        skipWhile(c -> c != quote && c != '\n');
        if (previous.equals("@import") || takesUrls.get(depth)) {
            links.editOf(css, start, at).ifPresent(edits::add);
        }
        previous = "";
        at++;
    }

    private void name() {
        int start = at;
        skipWhile(CssLinks::isNamePart);
        previous = css.substring(start, at).toLowerCase(Locale.ROOT);
        if (!css.startsWith("(", at)) {
            return;
        }
        takesUrls.set(++depth, TAKE_URLS.contains(previous));
        at++;
        skipWhile(c -> c <= ' ');
        if (previous.equals("url") && !css.startsWith("\"", at) && !css.startsWith("'", at)) {
            int from = at;
            skipWhile(c -> c != ')');
            links.editOf(css, from, at).ifPresent(edits::add);
        }
    }

    /** An escaped character is skipped whatever it is. */
    private void skipWhile(IntPredicate goesOn) {
        while (at < css.length() && goesOn.test(css.charAt(at))) {
            at = Math.min(css.length(), at + (css.charAt(at) == '\\' ? 2 : 1));
        }
    }

    private static boolean isNamePart(int c) {
        return c >= 0x80 || Character.isLetterOrDigit(c) || "-_@\\".indexOf(c) >= 0;
    }
}
