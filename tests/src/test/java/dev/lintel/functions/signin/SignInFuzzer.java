package dev.lintel.functions.signin;

import dev.lintel.functions.http.JsonBody;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Signatures;
import dev.lintel.tests.fuzz.Fuzzing;
import java.time.Instant;
import java.util.List;

/** The body of {@code POST /v1/auth/sign-in}. */
public final class SignInFuzzer {
    private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

    private SignInFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Fuzzing.mayRefuse(() -> {
            JsonBody body = JsonBody.parse(Fuzzing.stretch(input, 1 << 17)).only(List.of("message", "signature"));
            String text = body.text("message");
            SignInMessage message = SignInMessage.parse(text);
            message.requireGoodFor("gateway.test", NOW);
            Signatures.isByKeyOf(message.account(), text, body.scalar("signature", Bytes::tryHex, "0x and hex digits"));
        });
    }
}
