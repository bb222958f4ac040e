package dev.lintel.protocols.resource;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.encoder.Encoder;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Multi;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorOutputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContentCodingTest {
    private static final String TEXT =
            IntStream.range(0, 20_000).mapToObj(Integer::toString).collect(joining(" "));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            gzip, deflate   | true
            br;q=1, GZIP;q=0.1 | true
            x-gzip          | true
            *               | true
            *, gzip; q=0.0  | false
            *;q=0           | false
            br              | false
                            | false
            """)
    void readsAcceptEncoding(String header, boolean accepted) {
        assertThat(new ContentCoding("gzip").isAcceptedBy(header)).isEqualTo(accepted);
    }

    @ParameterizedTest
    @CsvSource({
        "deflate, 7",
        "zstd, 7",
        "lzma, 7",
        "lz4, 7",
        "snappy, 7",
        "gzip, 7",
        "gzip, 100000",
        "br, 7",
        "br, 100000"
    })
    void decodesOneStreamHoweverItIsCut(String coding, int chunkSize) throws IOException {
        assertThat(decode(coding, cut(encode(coding, TEXT), chunkSize), TEXT.length()))
                .isEqualTo(TEXT);
    }

    @Test
    void decodesGzipMembersThatEachFillAChunk() throws IOException {
        assertThat(decode(
                        "gzip",
                        Multi.createFrom().items(encode("gzip", "one "), Bytes.EMPTY, encode("gzip", "two")),
                        100))
                .isEqualTo("one two");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "br"})
    void refusesABodyThatIsCutShortOrTooLarge(String coding) throws IOException {
        Bytes encoded = encode(coding, TEXT);

        assertThatThrownBy(() -> decode(coding, cut(encoded.slice(0, encoded.size() - 5), 999), 1 << 20))
                .hasMessageContaining("not valid " + coding);
        assertThatThrownBy(() -> decode(coding, cut(encoded, 999), TEXT.length() - 1))
                .hasMessageContaining("After decompression");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "br"})
    void passesOnTheFailureOfALaterChunk(String coding) throws IOException {
        LintelException failure = Problem.NODE_FAILED.because("gone");
        Multi<Bytes> body =
                Multi.createFrom().item(encode(coding, "whole")).onCompletion().failWith(failure);

        assertThatThrownBy(() -> decode(coding, body, 100)).isSameAs(failure);
    }

    private static String decode(String coding, Multi<Bytes> body, long limit) {
        return Bytes.concat(new ContentCoding(coding)
                        .decode(body, limit)
                        .collect()
                        .asList()
                        .await()
                        .indefinitely())
                .text();
    }

    private static Multi<Bytes> cut(Bytes whole, int size) {
        return Multi.createFrom()
                .range(0, (whole.size() + size - 1) / size)
                .map(i -> whole.slice(i * size, Math.min(whole.size(), (i + 1) * size)));
    }

    private static Bytes encode(String coding, String text) throws IOException {
        if (coding.equals("br")) {
            Brotli4jLoader.ensureAvailability();
            return Bytes.wrap(Encoder.compress(text.getBytes(UTF_8), new Encoder.Parameters().setQuality(4)));
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        if (coding.equals("lz4")) {
            // With its default search, this encoder takes twenty seconds over the text.
            var quick = new FramedLZ4CompressorOutputStream.Parameters(
                    FramedLZ4CompressorOutputStream.BlockSize.K64,
                    BlockLZ4CompressorOutputStream.createParameterBuilder()
                            .tunedForSpeed()
                            .withMaxOffset(64)
                            .build());
            try (OutputStream packer = new FramedLZ4CompressorOutputStream(out, quick)) {
                packer.write(text.getBytes(UTF_8));
            }
            return Bytes.wrap(out.toByteArray());
        }
        String name = Map.of("gzip", "gz", "snappy", "snappy-framed").getOrDefault(coding, coding);
        try (OutputStream packer = new CompressorStreamFactory().createCompressorOutputStream(name, out)) {
            packer.write(text.getBytes(UTF_8));
        }
        return Bytes.wrap(out.toByteArray());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "gzip, deflate, br, zstd | br",
                "x-gzip | gzip",
                "br;q=0.5, gzip | gzip",
                "br;q=0, * | gzip",
                "* | br",
                "gzip;q=0.5, identity | none",
                "deflate | none",
                "'' | none"
            })
    void choosesWhatARequestWantsMost(String accepted, String chosen) {
        assertThat(ContentCoding.preferredBy(accepted).map(ContentCoding::name).orElse("none"))
                .isEqualTo(chosen);
    }
}
