package dev.lintel.protocols.wttp;

import static java.util.stream.Collectors.joining;

import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The methods of WTTP, in the order in which a site's header numbers them. */
public enum WttpMethod {
    HEAD,
    GET,
    POST,
    PUT,
    PATCH,
    DELETE,
    OPTIONS,
    LOCATE,
    DEFINE;

    private static final List<String> NAMES =
            Stream.of(values()).map(Enum::name).toList();

    /** The value of {@code Allow} for a site's bit mask. */
    static String allow(BigInteger mask) {
        return allow(mask, NAMES);
    }

    /** The same, where the bits stand for other names. */
    public static String allow(BigInteger mask, List<String> names) {
        return IntStream.range(0, names.size())
                .filter(mask::testBit)
                .mapToObj(names::get)
                .collect(joining(", "));
    }
}
