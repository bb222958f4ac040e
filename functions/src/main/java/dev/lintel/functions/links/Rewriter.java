package dev.lintel.functions.links;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lintel.functions.http.Charsets;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.runtime.Resources;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewrites one body. Each byte is read as the character of the same number, so the charset need not be known, and what is
 * not edited comes out as it went in.
 *
 * @param withScript whether an HTML page also gets the script for URLs that are made at run time
 */
record Rewriter(GatewayLinks links, boolean withScript) {
    static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

    private static final Pattern HAS_LINK = Pattern.compile("(?i)(" + GatewayLinks.SCHEMES + ")[:&]");
    private static final Pattern SHIFT_JIS = Pattern.compile("(?i).*(shift.?jis|sjis|ms932|31j|kanji).*");
    private static final Pattern DOUBLE_BYTE = Pattern.compile("(?i).*(gb|big5|949|euc-kr|ks_c).*");
    private static final Pattern NOT_ASCII = Pattern.compile("(?i)(utf-?(16|32)|ucs|unicode$|iso-2022).*");

    /** Up to the end of the doctype, or of the first tag of a page that has none. A fragment has neither. */
    private static final Pattern OPENING = Pattern.compile(
            "(?is)(?:" + BYTE_ORDER_MARK
                    + ")?(?:\\s++|<!--.*?-->|<\\?[^>]*+>)*+(?:<!doctype[^>]*+>|<(?:html|head|body)(?=[\\s>])(?:\"[^\"]*+\"|'[^']*+'|[^>\"']++)*+>)");

    private static final char NEVER_IN_UTF_8 = 0xff;

    private static final String SCRIPT = Resources.text(Rewriter.class, "links.js")
            .replaceAll("(?s)/\\*\\*.*?\\*/ ?", "")
            .replaceAll("(?m)^\\s*(//.*)?", "")
            .replace("\n", "")
            .replace("SCHEMES", GatewayLinks.SCHEMES)
            .replace("{ forms: [] }", GatewayLinks.AS_JSON);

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

    record Rewritten(String contentType, Bytes body) {}

    /** Empty if nothing is to change. */
    Optional<Rewritten> rewrite(String contentType, Bytes body) {
        Kind kind = Kind.of(contentType).orElseThrow();
        String text = new String(body.toArray(), ISO_8859_1);
        Optional<String> sent = Charsets.in(contentType);
        Optional<String> declared = Charsets.declaredIn(contentType, body);
        if (sent.or(() -> declared).filter(NOT_ASCII.asMatchPredicate()).isPresent()) {
            return Optional.empty();
        }
        List<Edit> edits = new ArrayList<>();
        if (HAS_LINK.matcher(text).find()) {
            String masked = masked(text, sent.or(() -> declared).orElse(""));
            edits.addAll(
                    kind == Kind.CSS ? CssLinks.in(masked, links) : MarkupLinks.in(masked, kind == Kind.XML, links));
        }
        Matcher opening = OPENING.matcher(text);
        boolean scripted = withScript && kind == Kind.HTML && opening.lookingAt();
        if (scripted) {
            edits.add(Edit.insertion(
                    opening.end(),
                    "<script>" + SCRIPT.replace("{{root}}", links.byPath() ? "" : links.root()) + "</script>"));
        }
        // The script pushes the page's own declaration out of a browser's sight, so the header repeats it.
        String charset = declared.filter(name -> scripted && sent.isEmpty())
                .map(name -> "; charset=" + name)
                .orElse("");
        return edits.isEmpty()
                ? Optional.empty()
                : Optional.of(new Rewritten(
                        contentType + charset,
                        Bytes.wrap(Edit.apply(text, edits).getBytes(ISO_8859_1))));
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
