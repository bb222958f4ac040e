package dev.lintel.protocols.resource;

import static java.util.Objects.requireNonNullElse;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.decoder.BrotliInputStream;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import io.smallrye.mutiny.Multi;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** The {@code Content-Encoding} of a body. gzip and brotli can be decoded (ERC-7618); any other can only be passed on. */
public record ContentCoding(String name) {
    private static final Pattern REFUSED = Pattern.compile("q=0(\\.0*)?");

    /** Empty for a body that is not encoded. */
    public static Optional<ContentCoding> of(Headers headers) {
        String name = normal(headers.joined("Content-Encoding"));
        return name.isEmpty() || name.equals("identity") ? Optional.empty() : Optional.of(new ContentCoding(name));
    }

    /** RFC 9110, 12.5.3, except that ERC-7618 takes a missing header to accept nothing. */
    public boolean isAcceptedBy(@Nullable String acceptEncoding) {
        boolean byWildcard = false;
        for (String item : requireNonNullElse(acceptEncoding, "").split(",", -1)) {
            String[] parts = item.split(";", 2);
            boolean wanted =
                    parts.length == 1 || !REFUSED.matcher(normal(parts[1])).matches();
            if (normal(parts[0]).equals(name)) {
                return wanted;
            }
            byWildcard |= wanted && normal(parts[0]).equals("*");
        }
        return byWildcard;
    }

    public boolean canBeDecoded() {
        return name.equals("gzip") || name.equals("br");
    }

    /** The decoded body, made a piece at a time as it is asked for. It fails once it passes the limit. */
    public Multi<Bytes> decode(Multi<Bytes> encoded, long limit) {
        if (!canBeDecoded()) {
            throw Problem.BAD_RETURN.because("Unsupported content encoding " + Text.quote(name)
                    + ": only gzip and br can be decoded, and the client does not accept it as it is.");
        }
        return Multi.createFrom()
                .resource(() -> new Decompression(this, encoded, limit), Decompression::pieces)
                .withFinalizer((Consumer<Decompression>) Decompression::close);
    }

    InputStream open(InputStream encoded) throws IOException {
        if (name.equals("gzip")) {
            return new GZIPInputStream(encoded, 8192);
        }
        Brotli4jLoader.ensureAvailability();
        return new BrotliInputStream(encoded);
    }

    private static String normal(String text) {
        String name = text.strip().toLowerCase(Locale.ROOT);
        return name.equals("x-gzip") ? "gzip" : name;
    }
}
