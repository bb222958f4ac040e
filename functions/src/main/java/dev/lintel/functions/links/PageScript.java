package dev.lintel.functions.links;

import dev.lintel.protocols.runtime.Resources;

/** The script that is put into a page. */
final class PageScript {
    private static final String LINKS = compact("links.js")
            .replace("SCHEMES", GatewayLinks.SCHEMES)
            .replace("{ forms: [] }", GatewayLinks.AS_JSON)
            .replace("{{mark}}", PinnedLinks.MARK);
    private static final String OFFER = compact("offer.js");

    private PageScript() {}

    static String elementFor(GatewayView view) {
        return "<script>"
                + LINKS.replace(
                        "{{root}}", view.links().byPath() ? "" : view.links().root())
                + view.offer()
                        .map(offer -> OFFER.replace("{{origin}}", offer.origin())
                                .replace("{{prefixLength}}", Integer.toString(offer.prefixLength())))
                        .orElse("")
                + "</script>";
    }

    private static String compact(String file) {
        return Resources.text(PageScript.class, file)
                .replaceAll("(?s)/\\*\\*.*?\\*/ ?", "")
                .replaceAll("(?m)^\\s*(//.*)?", "")
                .replace("\n", "");
    }
}
