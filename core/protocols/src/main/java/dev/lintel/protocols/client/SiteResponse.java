package dev.lintel.protocols.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Source;
import java.io.IOException;
import java.io.InputStream;

/**
 * A site's answer, with any compression removed. The body is read from the chain as it is consumed, so reading it can
 * throw a {@code LintelException} too.
 */
public record SiteResponse(Source.Identity site, long blockNumber, int status, Headers headers, InputStream body)
        implements AutoCloseable {
    /** The whole body, read as UTF-8. */
    public String text() throws IOException {
        return new String(body.readAllBytes(), UTF_8);
    }

    @Override
    public void close() throws IOException {
        body.close();
    }
}
