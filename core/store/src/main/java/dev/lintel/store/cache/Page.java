package dev.lintel.store.cache;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.Headers;
import java.util.List;

/**
 * A whole response.
 *
 * @param body as the site stores it, so perhaps compressed
 * @param decodedSize the size with any compression removed, or -1 for an encoding that cannot be decoded
 * @param digest of the body and of the headers that say what it is
 */
public record Page(long blockNumber, int status, Headers headers, Bytes body, long decodedSize, String digest) {
    public static Page of(long blockNumber, int status, Headers headers, Bytes body, long decodedSize) {
        Bytes kind = Bytes.utf8(headers.joined("Content-Type") + "\n" + headers.joined("Content-Encoding"));
        String digest = Bytes.concat(List.of(body.sha256(), kind))
                .sha256()
                .slice(0, 16)
                .hex()
                .substring(2);
        return new Page(blockNumber, status, headers, body, decodedSize, digest);
    }
}
