package dev.lintel.protocols.resource;

import static java.util.Objects.requireNonNullElse;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.decoder.BrotliInputStream;
import com.aayushatharva.brotli4j.encoder.Encoder;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import io.smallrye.mutiny.Multi;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.apache.commons.compress.compressors.snappy.FramedSnappyCompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.LZMAInputStream;

/** The {@code Content-Encoding} of a body. One that cannot be decoded can still be passed on. */
public record ContentCoding(String name) {
    public static final ContentCoding GZIP = new ContentCoding("gzip");
    private static final ContentCoding BROTLI = new ContentCoding("br");

    /** A decoder holds a window of the size that its input asks for. This caps that at 32 MiB. */
    private static final int WINDOW_BITS = 25;

    private static final Pattern WEIGHT = Pattern.compile("q=([01](?:\\.[0-9]*)?)");

    /** Empty for a body that is not encoded. */
    public static Optional<ContentCoding> of(Headers headers) {
        String name = normal(headers.joined("Content-Encoding"));
        return name.isEmpty() || name.equals("identity") ? Optional.empty() : Optional.of(new ContentCoding(name));
    }

    /** RFC 9110, 12.5.3, except that ERC-7618 takes a missing header to accept nothing. */
    public boolean isAcceptedBy(@Nullable String acceptEncoding) {
        return weightIn(acceptEncoding) > 0;
    }

    /** Brotli or gzip, whichever a request wants more, unless it would rather have neither. */
    public static Optional<ContentCoding> preferredBy(String acceptEncoding) {
        ContentCoding best = GZIP.weightIn(acceptEncoding) > BROTLI.weightIn(acceptEncoding) ? GZIP : BROTLI;
        return Optional.of(best)
                .filter(it -> it.isAcceptedBy(acceptEncoding)
                        && it.weightIn(acceptEncoding) >= new ContentCoding("identity").weightIn(acceptEncoding));
    }

    private double weightIn(@Nullable String acceptEncoding) {
        double byWildcard = 0;
        for (String item : requireNonNullElse(acceptEncoding, "").split(",", -1)) {
            String[] parts = item.split(";", 2);
            Matcher given = WEIGHT.matcher(parts.length == 1 ? "" : normal(parts[1]));
            double weight = given.matches() ? Double.parseDouble(given.group(1)) : 1;
            if (normal(parts[0]).equals(name)) {
                return weight;
            }
            if (normal(parts[0]).equals("*")) {
                byWildcard = Math.max(byWildcard, weight);
            }
        }
        return byWildcard;
    }

    /** Whether it is one of the two that a web3:// gateway decodes. */
    public boolean isInErc7618() {
        return name.equals("gzip") || name.equals("br");
    }

    /** ERC-7618 makes it an error to have to decode any other. */
    public ContentCoding requireErc7618() {
        if (!isInErc7618()) {
            throw Problem.BAD_RETURN.because("Unsupported content encoding " + Text.quote(name)
                    + ": only gzip and br can be decoded, and the client does not accept it as it is.");
        }
        return this;
    }

    /** The decoded body, made a piece at a time as it is asked for. It fails once it passes the limit. */
    public Multi<Bytes> decode(Multi<Bytes> encoded, long limit) {
        return Multi.createFrom()
                .resource(() -> new Decompression(this, encoded, limit), Decompression::pieces)
                .withFinalizer((Consumer<Decompression>) Decompression::close);
    }

    /** For gzip and brotli. Java's gzip has no time in its header, so the same bytes always give the same result. */
    public Bytes encode(Bytes plain) {
        try {
            if (requireErc7618().name.equals("br")) {
                Brotli4jLoader.ensureAvailability();
                return Bytes.wrap(Encoder.compress(plain.toArray(), new Encoder.Parameters().setQuality(6)));
            }
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            try (GZIPOutputStream gzip = new GZIPOutputStream(out)) {
                gzip.write(plain.toArray());
            }
            return Bytes.wrap(out.toByteArray());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    InputStream open(InputStream encoded) throws IOException {
        return switch (name) {
            case "gzip" -> new GZIPInputStream(encoded, 8192);
            case "br" -> {
                Brotli4jLoader.ensureAvailability();
                yield new BrotliInputStream(encoded);
            }
            case "deflate" -> new InflaterInputStream(encoded);
            case "zstd" -> new ZstdInputStreamNoFinalizer(encoded).setLongMax(WINDOW_BITS);
            case "lzma" -> new LZMAInputStream(encoded, (1 << WINDOW_BITS) / 1024);
            case "lz4" -> new FramedLZ4CompressorInputStream(encoded, true);
            case "snappy" -> new FramedSnappyCompressorInputStream(encoded);
            default -> throw new IOException("no decoder for " + name);
        };
    }

    private static String normal(String text) {
        String name = text.strip().toLowerCase(Locale.ROOT);
        return name.equals("x-gzip") ? "gzip" : name;
    }
}
