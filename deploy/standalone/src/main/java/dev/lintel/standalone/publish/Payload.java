package dev.lintel.standalone.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.wttp.FileProperties;
import dev.lintel.settings.TextFiles;
import dev.lintel.settings.load.Refusal;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.util.Optional;
import java.util.regex.Pattern;

/** A file as it is to be stored. Its bytes are its own, or their gzip. */
record Payload(Bytes body, FileProperties properties) {
    private static final Pattern TEXT = Pattern.compile("text/.*|application/(json|xml|javascript)|.*\\+(json|xml)");

    static Payload of(Folder.Entry entry, boolean compress) {
        try {
            Bytes own = Bytes.wrap(Files.readAllBytes(entry.file()));
            String type = MediaTypes.ofFile(entry.path());
            Optional<Bytes> packed = compress
                    ? Optional.of(ContentCoding.GZIP.encode(own)).filter(it -> it.size() < own.size() * 0.9)
                    : Optional.empty();
            return new Payload(
                    packed.orElse(own),
                    FileProperties.of(
                            TEXT.matcher(type).matches() && isUtf8(own) ? type + "; charset=utf-8" : type,
                            packed.map(it -> "gzip"),
                            Optional.empty()));
        } catch (IOException e) {
            throw new Refusal("Cannot read " + Text.quote(entry.file().toString()) + ": " + TextFiles.reason(e) + ".");
        }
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
