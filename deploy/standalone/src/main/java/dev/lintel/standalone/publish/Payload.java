package dev.lintel.standalone.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.wttp.FileProperties;
import java.nio.charset.CharacterCodingException;
import java.util.Optional;

/** A file as it is to be stored. Its bytes are its own, or their gzip. */
record Payload(Bytes body, String type, Optional<String> encoding) {
    /** A gateway cannot serve ranges of a larger body that is stored compressed. */
    private static final int LARGEST_COMPRESSED = 16 << 20;

    static Payload of(Folder.Entry entry, boolean compress) {
        Bytes own = entry.read();
        String type = MediaTypes.ofFile(entry.path());
        Optional<Bytes> packed = compress
                ? Optional.of(ContentCoding.GZIP.encode(own))
                        .filter(it -> it.size() < own.size() * 0.9 && it.size() <= LARGEST_COMPRESSED)
                : Optional.empty();
        return new Payload(
                packed.orElse(own),
                MediaTypes.isText(type) && isUtf8(own) ? type + "; charset=utf-8" : type,
                packed.map(it -> "gzip"));
    }

    FileProperties properties() {
        return FileProperties.of(type, encoding, Optional.empty());
    }

    /** A file that is not is given no charset, so that the one it declares for itself holds. */
    private static boolean isUtf8(Bytes text) {
        try {
            UTF_8.newDecoder().decode(text.view());
            return true;
        } catch (CharacterCodingException e) {
            return false;
        }
    }
}
