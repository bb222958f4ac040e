package dev.lintel.protocols.wttp;

import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.util.List;

/** What a site holds at a path. */
public record StoredFile(SiteHeader header, FileProperties properties, BigInteger size, List<Bytes> points) {
    /** False for a path that only has a header, such as a redirect. */
    public boolean isFile() {
        return header.redirect().code() == 0 && (size.signum() > 0 || !properties.equals(FileProperties.NONE));
    }
}
