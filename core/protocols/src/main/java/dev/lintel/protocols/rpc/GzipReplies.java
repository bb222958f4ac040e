package dev.lintel.protocols.rpc;

import dev.lintel.protocols.outbound.Exchange;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.zip.GZIPInputStream;

/**
 * Unpacks a node's replies. Netty's decompressor would load the native libraries of Brotli and Zstandard for the first reply,
 * even one that is not packed, and that adds a tenth of a second to every start.
 */
final class GzipReplies {
    private GzipReplies() {}

    /** {@code onGrowth} is told the unpacked size so far, and refuses it by throwing. */
    static Exchange.Reply unpack(Exchange.Reply reply, IntConsumer onGrowth) {
        String coding = reply.headers().get("Content-Encoding");
        if (coding == null || reply.body().length() == 0 || !isGzip(coding)) {
            return reply;
        }
        Buffer plain = Buffer.buffer();
        byte[] piece = new byte[16 << 10];
        try (InputStream in =
                new GZIPInputStream(new ByteArrayInputStream(reply.body().getBytes()), piece.length)) {
            for (int length = in.read(piece); length >= 0; length = in.read(piece)) {
                onGrowth.accept(plain.length() + length);
                plain.appendBytes(piece, 0, length);
            }
        } catch (IOException broken) {
            throw Fault.DOWN.because("sent a reply that is not valid gzip");
        }
        return new Exchange.Reply(reply.status(), reply.headers(), plain);
    }

    private static boolean isGzip(String coding) {
        return ContentCoding.of(Headers.of("Content-Encoding", coding)).equals(Optional.of(ContentCoding.GZIP));
    }
}
