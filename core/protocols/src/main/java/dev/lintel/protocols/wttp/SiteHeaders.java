package dev.lintel.protocols.wttp;

import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Header;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.HttpDates;
import dev.lintel.protocols.resource.Percent;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** The headers that every generation of site gives in the same way. */
public final class SiteHeaders {
    /** The year 9999, which is as far as an HTTP date goes. */
    private static final BigInteger LAST_SECOND = BigInteger.valueOf(253_402_300_799L);

    private SiteHeaders() {}

    public static List<Header> ofFile(String contentType, Bytes etag, BigInteger modifiedAt) {
        return List.of(
                new Header("Content-Type", contentType),
                new Header("ETag", '"' + etag.hex() + '"'),
                new Header(
                        "Last-Modified",
                        HttpDates.format(Instant.ofEpochSecond(
                                modifiedAt.min(LAST_SECOND).longValue()))));
    }

    /** From a code and a location. */
    public static Description redirect(Values redirect, List<Header> others) {
        int code = redirect.number(0).intValue();
        if (code / 100 != 3) {
            throw Problem.BAD_RETURN.because("The site redirects with " + code + ", which is not a redirect's status.");
        }
        Header location = new Header("Location", Percent.encodeIllegal(redirect.string(1)));
        return Description.Found.bodiless(
                code,
                Headers.untrusted(
                        Stream.concat(others.stream(), Stream.of(location)).toList()));
    }
}
