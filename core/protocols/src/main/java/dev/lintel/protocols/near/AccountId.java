package dev.lintel.protocols.near;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.util.Optional;
import java.util.regex.Pattern;

/** A NEAR account's name, by the rules of nearcore's {@code near-account-id}. */
public record AccountId(String text) implements SiteId {
    private static final Pattern FORM = Pattern.compile("[a-z0-9]+([-_.][a-z0-9]+)*");

    public AccountId {
        if (!isValid(text)) {
            throw Problem.BAD_URL.because(
                    Text.quote(text)
                            + " is not a NEAR account: 2 to 64 lower-case letters and digits, with a single . - or _ between them.");
        }
    }

    public static Optional<AccountId> tryParse(String text) {
        return Optional.of(text).filter(AccountId::isValid).map(AccountId::new);
    }

    /** Where it is, going by its name alone. */
    public Network network() {
        return text.endsWith(".testnet") ? Network.TESTNET : Network.MAINNET;
    }

    @Override
    public ChainId chain() {
        return network().chain();
    }

    @Override
    public String chainName() {
        return "near:" + network().word();
    }

    @Override
    public String account() {
        return text;
    }

    private static boolean isValid(String text) {
        return text.length() >= 2 && text.length() <= 64 && FORM.matcher(text).matches();
    }

    @Override
    public String toString() {
        return text;
    }
}
