package dev.lintel.functions.links;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lintel.functions.http.Charsets;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.Header;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.MediaTypes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewrites one body. Each byte is read as the character of the same number, so the charset need not be known, and what is
 * not edited comes out as it went in.
 *
 * @param withScript whether an HTML page also gets the script for URLs that are made at run time
 */
record Rewriter(GatewayView view, boolean withScript) {
    /** The headers that bear on the rewriting, or are changed by it. */
    static final Set<String> HEADERS =
            Set.of("content-type", "content-security-policy", "content-security-policy-report-only");

    static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

    private static final Pattern HAS_LINK = Pattern.compile("(?i)(" + GatewayLinks.SCHEMES + ")[:&]|integrity");
    private static final Pattern SHIFT_JIS = Pattern.compile("(?i).*(shift.?jis|sjis|ms932|31j|kanji).*");
    private static final Pattern DOUBLE_BYTE = Pattern.compile("(?i).*(gb|big5|949|euc-kr|ks_c).*");
    private static final Pattern NOT_ASCII = Pattern.compile("(?i)(utf-?(16|32)|ucs|unicode$|iso-2022).*");

    /** Up to the end of the doctype, or of the first tag of a page that has none. A fragment has neither. */
    private static final Pattern OPENING = Pattern.compile(
            "(?is)(?:" + BYTE_ORDER_MARK
                    + ")?(?:\\s++|<!--.*?-->|<\\?[^>]*+>)*+(?:<!doctype[^>]*+>|<(?:html|head|body)(?=[\\s>])(?:\"[^\"]*+\"|'[^']*+'|[^>\"']++)*+>)");

    private static final char NEVER_IN_UTF_8 = 0xff;

    enum Kind {
        HTML,
        XML,
        CSS;

        static Optional<Kind> of(String contentType) {
            return Optional.ofNullable(
                    switch (MediaTypes.essenceOf(contentType)) {
                        case "text/html" -> HTML;
                        case "image/svg+xml", "application/xhtml+xml" -> XML;
                        case "text/css" -> CSS;
                        default -> null;
                    });
        }
    }

    record Rewritten(Headers headers, Bytes body) {}

    /** Empty if nothing is to change. */
    Optional<Rewritten> rewrite(Headers headers, Bytes body) {
        String contentType = headers.first("Content-Type").orElseThrow();
        Kind kind = Kind.of(contentType).orElseThrow();
        String text = new String(body.toArray(), ISO_8859_1);
        Optional<String> sent = Charsets.in(contentType);
        Optional<String> declared = Charsets.declaredIn(contentType, body);
        if (sent.or(() -> declared).filter(NOT_ASCII.asMatchPredicate()).isPresent()) {
            return Optional.empty();
        }
        List<Edit> edits = new ArrayList<>();
        Optional<MarkupLinks> markup = Optional.empty();
        if (HAS_LINK.matcher(text).find()) {
            String masked = masked(text, sent.or(() -> declared).orElse(""));
            markup = kind == Kind.CSS
                    ? Optional.empty()
                    : Optional.of(new MarkupLinks(
                            masked, kind == Kind.XML, view.links(), headers.joined("Content-Security-Policy")));
            edits.addAll(markup.map(MarkupLinks::ofLinks).orElseGet(() -> CssLinks.in(masked, view.links())));
        }
        PolicySources sources = PolicySources.of(view, text, edits);
        markup.ifPresent(page -> edits.addAll(page.ofPolicies(sources)));
        Matcher opening = OPENING.matcher(text);
        boolean scripted = withScript && kind == Kind.HTML && opening.lookingAt();
        if (scripted) {
            edits.add(Edit.insertion(opening.end(), PageScript.elementFor(view)));
        }
        // The script pushes the page's own declaration out of a browser's sight, so the header repeats it.
        String charset = declared.filter(name -> scripted && sent.isEmpty())
                .map(name -> "; charset=" + name)
                .orElse("");
        Headers translated = new Headers(headers.fields().stream()
                .map(header -> new Header(
                        header.name(),
                        header.is("Content-Type") ? header.value() + charset : sources.translate(header.value())))
                .toList());
        return edits.isEmpty() && translated.equals(headers)
                ? Optional.empty()
                : Optional.of(new Rewritten(
                        translated, Bytes.wrap(Edit.apply(text, edits).getBytes(ISO_8859_1))));
    }

    /** Hides all but the ASCII of another charset than UTF-8, so that no name in it is read as UTF-8. In some, a character's second byte can be that of a backslash, which would escape what follows, so that is hidden too. */
    private static String masked(String text, String charset) {
        if (charset.matches("(?i)|utf-?8") || text.startsWith(BYTE_ORDER_MARK)) {
            return text;
        }
        boolean shiftJis = SHIFT_JIS.matcher(charset).matches();
        boolean doubleByte = shiftJis || DOUBLE_BYTE.matcher(charset).matches();
        char[] bytes = text.toCharArray();
        int at = 0;
        while (at < bytes.length) {
            boolean leads = doubleByte
                    && at + 1 < bytes.length
                    && bytes[at] > 0x80
                    && !(shiftJis && bytes[at] >= 0xa0 && bytes[at] < 0xe0)
                    && bytes[at + 1] >= 0x40;
            int end = at + (leads ? 2 : 1);
            if (bytes[at] >= 0x80) {
                Arrays.fill(bytes, at, end, NEVER_IN_UTF_8);
            }
            at = end;
        }
        return new String(bytes);
    }
}
