package dev.lintel.functions.links;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.protocols.names.Punycode;
import dev.lintel.protocols.resource.Percent;
import java.util.Optional;
import java.util.regex.Pattern;

/** Spells a site's name as labels of a host. */
final class HostNames {
    private static final int LONGEST_WRITTEN = 1024;
    private static final Pattern FITS = Pattern.compile("(?=.{1,200}$)[A-Za-z0-9_-]{1,63}+(\\.[A-Za-z0-9_-]{1,63}+)*+");

    private HostNames() {}

    /** Empty if no host that a browser takes has this name.
     *
     * @param written a character for each byte of UTF-8, which may be percent-encoded */
    static Optional<String> of(String written) {
        if (FITS.matcher(written).matches()) {
            return Optional.of(written);
        }
        if (written.length() > LONGEST_WRITTEN) {
            return Optional.empty();
        }
        try {
            String name = DomainName.parse(Percent.decodeLeniently(Bytes.wrap(written.getBytes(ISO_8859_1)))
                            .text())
                    .toString();
            return Optional.of(name)
                    .filter(it -> it.codePoints().noneMatch(HostNames::browsersRefuse))
                    .map(Punycode::toAscii)
                    .filter(FITS.asMatchPredicate());
        } catch (LintelException noName) {
            return Optional.empty();
        }
    }

    /** UTS 46 allows no joiner between emoji, and beside a right-to-left label none that begins with a digit, as a chain's id does. */
    private static boolean browsersRefuse(int point) {
        byte direction = Character.getDirectionality(point);
        return point == 0x200d
                || direction == Character.DIRECTIONALITY_RIGHT_TO_LEFT
                || direction == Character.DIRECTIONALITY_RIGHT_TO_LEFT_ARABIC
                || direction == Character.DIRECTIONALITY_ARABIC_NUMBER;
    }
}
