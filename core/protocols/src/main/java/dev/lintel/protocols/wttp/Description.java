package dev.lintel.protocols.wttp;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Headers;
import java.math.BigInteger;
import java.util.List;

/** What a site says of a path. */
public sealed interface Description {
    /**
     * A file, a redirect, or the answer to OPTIONS.
     *
     * @param headers with a quoted {@code ETag}, but no {@code Content-Encoding}
     * @param encoding as HTTP names it, or empty
     */
    record Found(int status, Headers headers, String encoding, BigInteger size, Address storage, List<Bytes> points)
            implements Description {
        public static Found bodiless(int status, Headers headers) {
            return new Found(status, headers, "", BigInteger.ZERO, Address.ZERO, List.of());
        }
    }

    record Refused(Problem problem, String detail, Headers headers) implements Description {
        public static Refused notFound(String path) {
            return new Refused(Problem.NOT_FOUND, "The site has nothing at " + Text.quote(path) + ".", Headers.NONE);
        }

        public static Refused methodNotAllowed(WttpMethod method, String path, String reason, String allow) {
            return new Refused(
                    Problem.METHOD_NOT_ALLOWED,
                    "The site does not take " + method + " at " + Text.quote(path) + ": " + reason + ".",
                    Headers.of("Allow", allow));
        }
    }
}
