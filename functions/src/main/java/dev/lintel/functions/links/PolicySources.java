package dev.lintel.functions.links;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.site.LinkForm;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Adds to a content security policy the places on this gateway of the sites that it allows, and no others. A wildcard under the whole domain would take in the other protocols, so each chain is named. The path form shares its host with the API, and a path can have no wildcard, so there only the sites that the page links to are named.
 *
 * @param linked the paths of those sites, each from slash to slash
 */
record PolicySources(GatewayView view, List<String> linked) {
    /** In characters. Proxies refuse a response with headers of many kilobytes. */
    private static final int MOST_ADDED = 8192;

    private static final int MOST_LINKED = 64;
    private static final int LONGEST_LINKED = 300;
    private static final int MOST_SOURCES = 256;
    private static final Pattern DIRECTIVE = Pattern.compile("(?i)(?<![^;,])\\s*+(?!report-)[^\\s;,]++([^;,]*+)");
    private static final Pattern SOURCE = Pattern.compile("(?i)(?<=\\s)(" + GatewayLinks.SCHEMES
            + "):(?://(\\*|(?:\\*\\.)?[\\w.-]{1,253}+)(?::(\\*|[0-9]++))?(?:/([\\w.~%/@:+=-]*+))?)?(?!\\S)");
    private static final Pattern SAFE = Pattern.compile("[\\w.~%/@:+=*-]+");

    /** {@code edits} are those of a page's links. */
    static PolicySources of(GatewayView view, String text, List<Edit> edits) {
        return new PolicySources(
                view,
                edits.stream()
                        .flatMap(edit -> view.links().pathOf(text, edit).stream())
                        .filter(path -> path.length() <= LONGEST_LINKED)
                        .distinct()
                        .limit(MOST_LINKED)
                        .toList());
    }

    String translate(String policy) {
        return Edit.apply(policy, editsOf(policy));
    }

    List<Edit> editsOf(String policy) {
        List<Edit> edits = new ArrayList<>();
        int room = MOST_ADDED;
        Matcher directive = DIRECTIVE.matcher(policy);
        Matcher source = SOURCE.matcher(policy);
        while (room > 0 && directive.find()) {
            source.region(directive.start(1), directive.end(1));
            while (room > 0 && source.find()) {
                String added = placesOf(source)
                        .filter(SAFE.asMatchPredicate())
                        .distinct()
                        .map(place -> " " + place)
                        .collect(joining());
                room -= Math.max(MOST_ADDED / MOST_SOURCES, added.length());
                if (room >= 0 && !added.isEmpty()) {
                    edits.add(Edit.insertion(source.end(), added));
                }
            }
        }
        return edits;
    }

    private Stream<String> placesOf(MatchResult source) {
        LinkForm form = GatewayLinks.formOf(source.group(1));
        String name = requireNonNullElse(source.group(2), "*");
        String path = requireNonNullElse(source.group(4), "");
        List<String> chains = source.group(2) == null || "*".equals(source.group(3))
                ? view.chains().stream().map(ChainId::toString).toList()
                : List.of(requireNonNullElse(source.group(3), form.chainOf(name).toString()));
        Pattern allowed = Pattern.compile("(?i)" + form.pathPrefix() + "/(?:[^/@]+@)?"
                + name.replace(".", "\\.").replace("*", "[^/@]+") + ":(?:" + String.join("|", chains) + ")/");
        Stream<String> byLink =
                linked.stream().filter(allowed.asMatchPredicate()).map(site -> view.authority() + site + path);
        if (!view.links().byPath()) {
            return Stream.concat(
                    chains.stream()
                            .map(chain -> name + "." + chain + form.hostSuffix() + "."
                                    + view.links().root() + (path.isEmpty() ? "" : "/" + path)),
                    byLink);
        }
        String start = view.authority() + form.pathPrefix() + "/";
        if (source.group(2) == null && !form.label().isEmpty()) {
            return Stream.of(start);
        }
        return Stream.concat(
                chains.stream()
                        .filter(any -> !name.startsWith("*"))
                        .map(chain -> start + name + ":" + chain + "/" + path),
                byLink);
    }
}
