package dev.lintel.functions.http;

import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;

/** Makes values that cannot be guessed. */
public final class Secrets {
    private Secrets() {}

    public static String hex(int bytes) {
        return HexFormat.of().formatHex(random(bytes));
    }

    /** In the form that Standard Webhooks libraries take. */
    public static String forWebhooks() {
        return "whsec_" + Base64.getEncoder().encodeToString(random(32));
    }

    /** A new generator each time, so that instances restored from one snapshot share no state. */
    private static byte[] random(int size) {
        byte[] bytes = new byte[size];
        new SecureRandom().nextBytes(bytes);
        return bytes;
    }
}
