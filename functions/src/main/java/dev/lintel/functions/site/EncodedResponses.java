package dev.lintel.functions.site;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.runtime.Threads;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.util.AsciiString;
import io.netty.util.IllegalReferenceCountException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The hottest responses as they go on the wire, outside the heap, where every connection can send from the one copy. */
final class EncodedResponses {
    static final int LARGEST_BODY = 2 << 20;

    private static final int KEPT_BYTES = 16 << 20;

    /** What has been dropped stays until its last reader has it, so that has a bound of its own. */
    private static final int LIVE_BYTES = 2 * KEPT_BYTES;

    /** Unpooled, since a pooled buffer that another thread has just released could already be someone else's. */
    private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true, true);

    private final Cache<Object, ByteBuf> kept = Caffeine.newBuilder()
            .weakKeys()
            .maximumWeight(KEPT_BYTES)
            .<Object, ByteBuf>weigher((key, response) -> response.capacity())
            .removalListener((key, response, cause) -> requireNonNull(response).release())
            .executor(Runnable::run)
            .build();

    /** The response that a key stands for, which the caller releases. Null if there is no room for it. */
    @Nullable
    ByteBuf get(Object key, int status, List<AsciiString> namesAndValues, Bytes body) {
        ByteBuf known = kept.getIfPresent(key);
        if (known != null) {
            try {
                return known.retain().duplicate();
            } catch (IllegalReferenceCountException justDropped) {
                return null;
            }
        }
        if (allocator.metric().usedDirectMemory() > LIVE_BYTES) {
            return null;
        }
        ByteBuf made = encode(status, namesAndValues, body);
        kept.put(key, made.retain());
        return made.duplicate();
    }

    void drop(Object key) {
        kept.invalidate(key);
    }

    /** Waits until no connection is sending any of them. */
    void drain(Duration patience) throws InterruptedException {
        Threads.waitUntil(
                () -> {
                    kept.invalidateAll();
                    return allocator.metric().usedDirectMemory() == 0;
                },
                patience);
    }

    private ByteBuf encode(int status, List<AsciiString> namesAndValues, Bytes body) {
        StringBuilder head = new StringBuilder("HTTP/1.1 " + HttpResponseStatus.valueOf(status) + "\r\n");
        for (int i = 0; i < namesAndValues.size(); i += 2) {
            head.append(namesAndValues.get(i))
                    .append(": ")
                    .append(namesAndValues.get(i + 1))
                    .append("\r\n");
        }
        byte[] bytes = head.append("\r\n").toString().getBytes(ISO_8859_1);
        return allocator
                .directBuffer(bytes.length + body.size())
                .writeBytes(bytes)
                .writeBytes(body.view());
    }
}
