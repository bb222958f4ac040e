package dev.lintel.functions.web4;

import dev.lintel.functions.http.Visitor;
import dev.lintel.functions.site.SiteRequest;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.near.AppKey;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.resource.ReadLimits;
import io.vertx.core.http.HttpServerRequest;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What a browser's request says of its user. The cookies are web4's, which an app's own scripts read. */
final class Session {
    static final String ACCOUNT = "web4_account_id";
    static final String KEY = "web4_private_key";

    private final HttpServerRequest http;
    private final Visitor visitor;

    Session(SiteRequest request) {
        this.http = request.http();
        this.visitor = request.visitor();
    }

    Optional<AccountId> account() {
        return cookie(ACCOUNT).flatMap(AccountId::tryParse);
    }

    /** Empty unless the app's own page made the request. A client that says nothing of that is no browser. */
    Optional<AppKey> key() {
        boolean own = Optional.ofNullable(http.getHeader("Sec-Fetch-Site"))
                .map("same-origin"::equals)
                .or(() -> Stream.of("Origin", "Referer")
                        .map(http::getHeader)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .map(url -> url.contains("://") && withinApp(url).isPresent()))
                .orElse(true);
        return cookie(KEY).filter(key -> own).flatMap(AppKey::tryParse);
    }

    /** Where the user goes afterwards, as a path. One that is asked for must be the app's, and a referrer counts if it is. */
    String callback(Optional<String> asked) {
        return asked.map(url -> withinApp(url)
                        .orElseThrow(() ->
                                Problem.BAD_REQUEST.because("web4_callback_url must stay on this app's origin, and "
                                        + Text.quote(url) + " does not.")))
                .or(() -> Optional.ofNullable(http.getHeader("Referer")).flatMap(this::withinApp))
                .orElse("/");
    }

    void set(String name, Optional<String> value) {
        http.response()
                .headers()
                .add(
                        "Set-Cookie",
                        name + "=" + value.orElse("; Max-Age=0") + "; Path=/; SameSite=Lax"
                                + (visitor.secure() ? "; Secure" : ""));
    }

    private Optional<String> withinApp(String url) {
        return pathOn(visitor.authority(), url);
    }

    /** Empty for a URL that leads elsewhere, and for an overlong one, whose dot segments would take quadratic time. */
    static Optional<String> pathOn(String authority, String url) {
        if (url.length() > ReadLimits.DEFAULT.urlLength()) {
            return Optional.empty();
        }
        try {
            URI target = new URI("http", authority, "/", null, null).resolve(new URI(Percent.encodeForUri(url)));
            if (!Set.of("http", "https").contains(target.getScheme())
                    || !authority.equalsIgnoreCase(target.getRawAuthority())) {
                return Optional.empty();
            }
            // A path that began with two slashes would name another host.
            return Optional.of(target.getRawPath().replaceFirst("^(/\\.{0,2}(?=/))*+/?", "/")
                    + (target.getRawQuery() == null ? "" : "?" + target.getRawQuery())
                    + (target.getRawFragment() == null ? "" : "#" + target.getRawFragment()));
        } catch (URISyntaxException notAUrl) {
            return Optional.empty();
        }
    }

    /** Two of one name mean that a neighbour under the domain has set one, and then neither is believed. */
    private Optional<String> cookie(String name) {
        List<String> values = http.headers().getAll("Cookie").stream()
                .flatMap(header -> Stream.of(header.split(";")))
                .map(String::strip)
                .filter(pair -> pair.startsWith(name + "="))
                .map(pair -> Percent.decodeLeniently(
                                Bytes.utf8(pair.substring(name.length() + 1).replace("\"", "")))
                        .text())
                .distinct()
                .toList();
        return values.size() == 1 ? Optional.of(values.get(0)) : Optional.empty();
    }
}
