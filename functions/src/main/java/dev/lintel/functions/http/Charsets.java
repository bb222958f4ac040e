package dev.lintel.functions.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.resource.Resource;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jsoup.Jsoup;

/** A browser takes text of no stated charset for Windows-1252, and a contract that gives no type has no way to state one. */
public final class Charsets {
    /** How far a browser looks for a page's own word on its charset. */
    private static final int PRESCAN = 1024;

    private static final Pattern DECLARATION =
            Pattern.compile("(?i)(?:^@charset \"|^<\\?xml[^>]*encoding=[\"'])([\\w:.-]{1,40})");
    private static final Pattern PARAMETER = Pattern.compile("(?i)charset\\s*=\\s*[\"']?\\s*([\\w:.-]{1,40})");

    private Charsets() {}

    /** With {@code charset=utf-8}, if Lintel chose a type of text and the body is UTF-8 that does not call itself anything else. */
    public static Resource named(Resource resource) {
        String type = resource.headers().joined("Content-Type");
        Bytes body = resource.first().bytes();
        if (!resource.typeIsInferred() || !MediaTypes.isText(type) || in(type).isPresent() || !isUtf8(type, body)) {
            return resource;
        }
        return new Resource(
                resource.site(),
                resource.blockNumber(),
                resource.status(),
                resource.headers().without("Content-Type").with("Content-Type", type + "; charset=utf-8"),
                resource.first());
    }

    /** The parameter of a media type. */
    public static Optional<String> in(String contentType) {
        return first(PARAMETER, contentType);
    }

    /** What a body says of itself. One that could be read as ASCII is not the UTF-16 that it claims, and browsers take it for UTF-8. */
    public static Optional<String> declaredIn(String contentType, Bytes body) {
        String start = ISO_8859_1
                .decode(body.slice(0, Math.min(PRESCAN, body.size())).view())
                .toString();
        return (!MediaTypes.essenceOf(contentType).equals("text/html")
                        ? first(DECLARATION, start)
                        : Jsoup.parse(start).select("meta[charset], meta[http-equiv=content-type]").stream()
                                .map(meta -> meta.hasAttr("charset")
                                        ? "charset=" + meta.attr("charset")
                                        : meta.attr("content"))
                                .flatMap(claim -> in(claim).stream())
                                .findFirst())
                .map(name -> name.matches("(?i)utf-?16.*|ucs-2|unicode") ? "utf-8" : name);
    }

    /** JSON and XML are UTF-8 by their own rules, so in those ASCII is left alone. */
    private static boolean isUtf8(String type, Bytes body) {
        boolean worthSaying = MediaTypes.essenceOf(type).startsWith("text/")
                || IntStream.range(0, body.size()).anyMatch(at -> body.get(at) >= 0x80);
        return worthSaying
                && ByteBufUtil.isText(Unpooled.wrappedBuffer(body.view()), UTF_8)
                && declaredIn(type, body).orElse("utf-8").matches("(?i)utf-?8");
    }

    private static Optional<String> first(Pattern pattern, String text) {
        return pattern.matcher(text).results().findFirst().map(found -> found.group(1));
    }
}
