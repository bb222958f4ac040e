package dev.lintel.protocols.resource;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MediaTypesTest {
    @ParameterizedTest
    @CsvSource({
        "vtt, text/vtt",
        "mpd, application/dash+xml",
        "gltf, model/gltf+json",
        "glb, model/gltf-binary",
        "apng, image/apng",
        "ttf, font/ttf",
        "OTF, font/otf",
        "woff2, font/woff2",
        "js, text/javascript",
        "mjs, text/javascript",
        "wasm, application/wasm",
        "avif, image/avif",
        "md, text/markdown",
        "webmanifest, application/manifest+json",
        "mp4, video/mp4",
        "mp3, audio/mpeg",
        "m4a, audio/mp4",
        "wav, audio/wav",
        "xml, application/xml",
        "svg, image/svg+xml",
        "html, text/html",
        "json, application/json",
        "m3u8, application/vnd.apple.mpegurl",
        "ts, video/mp2t",
        "nothing, application/octet-stream"
    })
    void anExtensionHasItsRegisteredType(String extension, String type) {
        assertThat(MediaTypes.ofFile("a." + extension)).isEqualTo(type);
    }

    @ParameterizedTest
    @CsvSource({
        "Text/HTML; charset=utf-8, true",
        "image/svg+xml, true",
        "application/wasm, true",
        "font/ttf, true",
        "font/woff2, false",
        "image/png, false",
        "application/octet-stream, false",
        "'', false"
    })
    void knowsWhatIsWorthCompressing(String type, boolean worth) {
        assertThat(MediaTypes.isCompressible(type)).isEqualTo(worth);
    }
}
