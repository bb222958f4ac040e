package dev.lintel.functions.links;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lintel.protocols.chain.Bytes;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jsoup.nodes.Attribute;
import org.jsoup.nodes.DataNode;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.Node;
import org.jsoup.nodes.Range;
import org.jsoup.nodes.TextNode;
import org.jsoup.parser.Parser;
import org.jsoup.parser.StreamParser;

/** Finds the URLs of an HTML or XML document. jsoup parses it and says where each attribute is. Nothing is serialised. */
final class MarkupLinks {
    private static final Set<String> ONE_URL = Set.of(
            "href", "xlink:href", "src", "action", "formaction", "poster", "data", "background", "cite", "manifest");
    private static final Set<String> CANDIDATES = Set.of("srcset", "imagesrcset", "ping");
    private static final Set<String> CSS = Set.of(
            "style",
            "fill",
            "stroke",
            "filter",
            "mask",
            "clip-path",
            "cursor",
            "marker-start",
            "marker-mid",
            "marker-end");

    /** A URL, then its descriptors up to a comma. A comma within the URL is the URL's (HTML, 4.8.4.3.10). */
    private static final Pattern CANDIDATE =
            Pattern.compile("([^\\s,]\\S*?)(?:(?<!,),++(?=\\s|$)|\\s++[0-9.][^,]*+|(?=\\s|$))");

    private static final Pattern REFRESH =
            Pattern.compile("(?i)\\s*[0-9.]+\\s*[;,]?\\s*(?:url\\s*=\\s*)?['\"]?([^'\"]*)");
    private static final Pattern REFERENCE = Pattern.compile("&#?\\w{1,32};");

    /**
     * The most tags that are parsed, and the most elements and attributes together. Each takes some hundred bytes of
     * memory, and a page can have millions.
     */
    private static final int MOST_PARTS = 100_000;

    private static final int DEEPEST = 512;
    private static final int MOST_POLICIES = 16;

    /** The parser copies a formatting element into each block that it is left open across, places and all. */
    private final Set<Integer> seen = new HashSet<>();

    private final String text;
    private final GatewayLinks links;

    private final Document document;
    private final boolean pinsStyles;

    /** {@code policy} is the page's content security policy from its headers. */
    MarkupLinks(String text, boolean xml, GatewayLinks links, String policy) {
        this.text = text;
        this.links = links;
        this.document = parse(text, xml);
        this.pinsStyles = Stream.concat(Stream.of(policy), policies().map(Attribute::getValue))
                .anyMatch(ContentPolicy::pinsStyles);
    }

    List<Edit> ofLinks() {
        return document.stream()
                .flatMap(element -> Stream.concat(
                        element.attributes().asList().stream().flatMap(attribute -> in(element, attribute)),
                        inSheet(element)))
                .limit(Edit.MOST)
                .toList();
    }

    /** For the policies that the page states itself. */
    List<Edit> ofPolicies(PolicySources sources) {
        return policies()
                .map(policy -> policy.sourceRange().valueRange())
                .filter(Range::isTracked)
                .limit(MOST_POLICIES)
                .flatMap(value -> decoded(value.startPos(), value.endPos(), plain -> sources.editsOf(plain).stream()))
                .toList();
    }

    private Stream<Attribute> policies() {
        return document.select("meta[http-equiv=content-security-policy]").stream()
                .flatMap(meta -> Stream.ofNullable(meta.attribute("content")));
    }

    private static Document parse(String text, boolean xml) {
        Parser parser = (xml ? Parser.xmlParser() : Parser.htmlParser())
                .setTrackPosition(true)
                .setMaxDepth(DEEPEST);
        try (StreamParser stream = new StreamParser(parser).parse(firstTags(text), "")) {
            // The stream only paces the parsing. It passes over elements that misnested markup moves.
            Iterator<Element> elements = stream.iterator();
            int parts = 0;
            while (parts < MOST_PARTS && elements.hasNext()) {
                parts += 1 + elements.next().attributesSize();
            }
            return stream.document();
        }
    }

    private static String firstTags(String text) {
        return text.substring(
                0,
                IntStream.range(0, text.length())
                        .filter(at -> text.charAt(at) == '<')
                        .skip(MOST_PARTS)
                        .findFirst()
                        .orElse(text.length()));
    }

    private Stream<Edit> in(Element element, Attribute attribute) {
        Range value = attribute.sourceRange().valueRange();
        String name = attribute.getKey().toLowerCase(Locale.ROOT);
        if (name.equals("integrity")
                && links.byPath()
                && !element.hasAttr("crossorigin")
                && value.isTracked()
                && seen.add(value.startPos())) {
            // A sandboxed page has no origin in common with its files, and a browser checks another origin's only with
            // CORS.
            return Stream.of(Edit.insertion(attribute.sourceRange().nameRange().startPos(), "crossorigin=\"\" "));
        }
        boolean pinned = name.equals("href") && pinsASheet(element);
        if (!value.isTracked()
                || !seen.add(value.startPos())
                || !(pinned || attribute.getValue().contains("://"))
                || (pinsStyles && name.equals("style"))) {
            return Stream.empty();
        }
        return decoded(value.startPos(), value.endPos(), plain -> {
            if (pinned) {
                return Stream.concat(
                        links.editOf(plain, 0, plain.length()).stream(),
                        PinnedLinks.markOf(plain, "&amp;", links).stream());
            }
            if (CSS.contains(name)) {
                return CssLinks.in(plain, links).stream();
            }
            if (CANDIDATES.contains(name)) {
                return CANDIDATE
                        .matcher(plain)
                        .results()
                        .limit(Edit.MOST)
                        .flatMap(url -> links.editOf(plain, url.start(1), url.end(1)).stream());
            }
            if (name.equals("content") && element.attr("http-equiv").equalsIgnoreCase("refresh")) {
                Matcher url = REFRESH.matcher(plain);
                return url.lookingAt() ? links.editOf(plain, url.start(1), url.end(1)).stream() : Stream.empty();
            }
            return ONE_URL.contains(name) ? links.editOf(plain, 0, plain.length()).stream() : Stream.empty();
        });
    }

    private static boolean pinsASheet(Element element) {
        return element.nameIs("link")
                && !element.attr("integrity").isBlank()
                && (element.attr("rel") + element.attr("as"))
                        .toLowerCase(Locale.ROOT)
                        .contains("style");
    }

    private Stream<Edit> inSheet(Element element) {
        return Stream.of(element)
                .filter(it -> it.nameIs("style") && !pinsStyles)
                .flatMap(style -> style.childNodes().stream())
                .filter(child -> child instanceof TextNode || child instanceof DataNode)
                .map(Node::sourceRange)
                .filter(sheet -> sheet.isTracked() && seen.add(sheet.startPos()))
                .flatMap(sheet ->
                        decoded(sheet.startPos(), sheet.endPos(), plain -> CssLinks.in(plain, links).stream()));
    }

    /** Finds edits in a span with its character references decoded to UTF-8, and says where they are in the document. */
    private Stream<Edit> decoded(int start, int end, Function<String, Stream<Edit>> find) {
        StringBuilder plain = new StringBuilder();
        int[] places = new int[end - start + 1];
        Matcher reference = REFERENCE.matcher(text);
        int at = start;
        while (at < end) {
            places[plain.length()] = at;
            String meant = text.charAt(at) == '&' && reference.region(at, end).lookingAt()
                    ? Parser.unescapeEntities(reference.group(), true)
                    : "";
            Bytes bytes = Bytes.utf8(meant);
            if (meant.isEmpty()
                    || meant.equals(reference.group())
                    || bytes.size() > reference.group().length()) {
                plain.append(text.charAt(at++));
            } else {
                Arrays.fill(places, plain.length(), plain.length() + bytes.size(), at);
                plain.append(ISO_8859_1.decode(bytes.view()));
                at = reference.end();
            }
        }
        places[plain.length()] = end;
        return find.apply(plain.toString()).map(edit -> edit.moved(index -> places[index]));
    }
}
