package dev.lintel.functions.wttp;

import dev.lintel.functions.http.JsonBody;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.wttp.Role;
import dev.lintel.protocols.wttp.SiteHeader;
import dev.lintel.protocols.wttp.WttpMethod;
import dev.lintel.service.http.Query;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the fields of {@code wttp.define}. Each one that is given changes that part of a header. */
final class HeaderForm {
    static final List<String> FIELDS = List.of(
            "preset", "cache", "cacheControl", "immutableFlag", "cors", "origins", "methods", "roles", "redirect");

    static final String ROLE = "a role's name, or 0x and 64 hex digits";

    private static final List<String> PRESETS =
            Stream.of(SiteHeader.Preset.values()).map(Text::word).toList();
    private static final List<String> METHODS =
            Stream.of(WttpMethod.values()).map(Enum::name).toList();

    private HeaderForm() {}

    static Optional<SiteHeader.Preset> preset(JsonBody body) {
        return choice(body, "preset", PRESETS).map(List.of(SiteHeader.Preset.values())::get);
    }

    static SiteHeader apply(JsonBody body, SiteHeader old) {
        SiteHeader.Caching cache = old.cache();
        SiteHeader.Access cors = old.cors();
        Optional<Integer> cachePreset = choice(body, "cache", SiteHeader.CACHE_PRESETS);
        Optional<Integer> corsPreset = choice(body, "cors", SiteHeader.CORS_PRESETS);
        // A custom value wins over a preset, so a new preset takes the old custom value away.
        return new SiteHeader(
                new SiteHeader.Caching(
                        body.flag("immutableFlag").orElse(cache.immutableFlag()),
                        cachePreset.orElse(cache.preset()),
                        headerValue(body, "cacheControl").orElse(cachePreset.isPresent() ? "" : cache.custom())),
                new SiteHeader.Access(
                        body.isSet("methods")
                                ? body.strings("methods").stream()
                                        .map(HeaderForm::method)
                                        .collect(Collectors.toSet())
                                : cors.methods(),
                        roles(body, cors.roles()),
                        corsPreset.orElse(cors.preset()),
                        body.isSet("origins") ? origins(body) : corsPreset.isPresent() ? "" : cors.custom()),
                body.has("redirect")
                        ? body.object("redirect", List.of("code", "location"))
                                .map(HeaderForm::redirect)
                                .orElse(SiteHeader.Redirect.NONE)
                        : old.redirect());
    }

    static List<String> warnings(JsonBody body) {
        return preset(body).equals(Optional.of(SiteHeader.Preset.IMMUTABLE))
                        && !body.flag("immutableFlag").orElse(false)
                ? List.of(
                        "The immutable preset lets browsers keep the file for a year, and turns off writes for all but the admin. It does not set immutableFlag, with which the site would answer 405 even to GET.")
                : List.of();
    }

    private static Map<WttpMethod, Role> roles(JsonBody body, Map<WttpMethod, Role> old) {
        Map<WttpMethod, Role> roles = new HashMap<>(old);
        body.object("roles", METHODS)
                .ifPresent(given -> METHODS.forEach(name ->
                        given.optional(name, Role::parse, ROLE).ifPresent(role -> roles.put(method(name), role))));
        return roles;
    }

    private static SiteHeader.Redirect redirect(JsonBody redirect) {
        return new SiteHeader.Redirect(
                redirect.scalar(
                                "code",
                                text -> Query.number(text, 300, 308).filter(code -> code != 304),
                                "a redirect's status, such as 301")
                        .intValue(),
                redirect.scalar(
                        "location", text -> Optional.of(text).filter(it -> it.matches("\\P{Cc}+")), "a URL or a path"));
    }

    private static String origins(JsonBody body) {
        List<String> origins = body.strings("origins");
        origins.stream()
                .filter(origin -> !SiteHeader.isOrigin(origin))
                .findFirst()
                .ifPresent(wrong -> {
                    throw Problem.BAD_REQUEST.because("The field origins has " + Text.quote(wrong)
                            + ". An origin is * or like https://example.org, with no path.");
                });
        return String.join(", ", origins);
    }

    private static WttpMethod method(String name) {
        if (!METHODS.contains(name)) {
            throw Problem.BAD_REQUEST.because("The field methods has " + Text.quote(name) + ". The methods are "
                    + String.join(", ", METHODS) + ".");
        }
        return WttpMethod.valueOf(name);
    }

    private static Optional<String> headerValue(JsonBody body, String name) {
        return body.optional(name, text -> Optional.of(text).filter(it -> it.matches("[ -~]*")), "one line of ASCII");
    }

    private static Optional<Integer> choice(JsonBody body, String name, List<String> words) {
        return body.optional(
                name,
                text -> Optional.of(words.indexOf(text)).filter(index -> index >= 0),
                "one of " + String.join(", ", words));
    }
}
