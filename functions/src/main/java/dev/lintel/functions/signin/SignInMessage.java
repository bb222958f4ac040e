package dev.lintel.functions.signin;

import dev.lintel.functions.http.JsonBody;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The parts of an ERC-4361 message that are checked. */
record SignInMessage(
        String domain,
        Address account,
        ChainId chain,
        String nonce,
        Optional<Instant> expiresAt,
        Optional<Instant> notBefore) {
    private static final Pattern FORM = Pattern.compile(
            String.join(
                    "",
                    "(?:https?://)?(?<domain>[^\\s/]+) wants you to sign in with your Ethereum account:\n(?<address>0x[0-9a-fA-F]{40})\n\n(?:.+\n)?\n",
                    "URI: \\S+\nVersion: 1\nChain ID: (?<chain>[1-9][0-9]{0,30})\nNonce: (?<nonce>[A-Za-z0-9]{8,})\nIssued At: (?<issued>\\S+)",
                    "(?:\nExpiration Time: (?<expires>\\S+))?(?:\nNot Before: (?<notBefore>\\S+))?(?:\nRequest ID: \\S*)?(?:\nResources:(?:\n- \\S+)*+)?"));

    static SignInMessage parse(String text) {
        Matcher form = FORM.matcher(text);
        if (!form.matches()) {
            throw Problem.BAD_REQUEST.because(
                    "The field message is not an ERC-4361 message. Its lines end with a line feed alone.");
        }
        time(form.group("issued"));
        return new SignInMessage(
                form.group("domain"),
                new Address(form.group("address")),
                ChainId.tryParse(form.group("chain")).orElseThrow(),
                form.group("nonce"),
                time(form.group("expires")),
                time(form.group("notBefore")));
    }

    /** A message for a site's host is refused too: any site could have asked its visitors to sign that. */
    void requireGoodFor(String ourDomain, Instant now) {
        if (!domain.replaceFirst(":[0-9]+$", "").equalsIgnoreCase(ourDomain)) {
            throw Problem.UNAUTHORIZED.because(
                    "The message is for " + Text.quote(domain) + ", and this is " + ourDomain + ".");
        }
        if (expiresAt.filter(at -> !now.isBefore(at)).isPresent()
                || notBefore.filter(now::isBefore).isPresent()) {
            throw Problem.UNAUTHORIZED.because("The message has expired, or is not valid yet.");
        }
    }

    private static Optional<Instant> time(@Nullable String text) {
        return Optional.ofNullable(text)
                .map(it -> JsonBody.time(it)
                        .orElseThrow(() -> Problem.BAD_REQUEST.because(
                                "The field message has " + Text.quote(it) + " where an RFC 3339 time belongs.")));
    }
}
