package dev.lintel.protocols.web3url;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Percent;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A {@code web3://} or {@code w3://} URL (ERC-6860), without its fragment.
 *
 * @param caller the sender of the call: the URL's userinfo, or the zero address
 * @param host an address or a name, percent-decoded
 */
public record Web3Url(Address caller, String host, Optional<ChainId> chain, PathQuery path) {
    private static final Pattern FORM = Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*)://([^/?#]*)([^#]*)(?:#.*)?");
    private static final Pattern AUTHORITY = Pattern.compile("(?:([^@]*)@)?([^:@]+)(?::([^@]*))?");

    public static Web3Url parse(String url, int maxLength) {
        if (url.length() > maxLength) {
            throw Problem.URL_TOO_LONG.because("The URL is longer than the limit of " + maxLength + " characters.");
        }
        if (!url.chars().allMatch(c -> c > 0x20 && c < 0x7f)) {
            throw Problem.BAD_URL.because(
                    Text.quote(url) + " has a space or a character that is not ASCII. Percent-encode it.");
        }
        Matcher parts = FORM.matcher(url);
        if (!parts.matches()) {
            throw Problem.BAD_URL.because(Text.quote(url) + " is not a URL of the form web3://contract[:chain]/path.");
        }
        if (!parts.group(1).equalsIgnoreCase("web3") && !parts.group(1).equalsIgnoreCase("w3")) {
            throw Problem.BAD_URL.because("The scheme " + Text.quote(parts.group(1)) + " is not web3 or w3.");
        }
        Matcher authority = AUTHORITY.matcher(parts.group(2));
        if (!authority.matches()) {
            throw Problem.BAD_URL.because(
                    Text.quote(url) + " needs a contract's address or name after the two slashes.");
        }
        return new Web3Url(
                Optional.ofNullable(authority.group(1)).map(Web3Url::caller).orElse(Address.ZERO),
                Percent.decode(authority.group(2)),
                Optional.ofNullable(authority.group(3)).map(Web3Url::chain),
                new PathQuery(parts.group(3)));
    }

    private static Address caller(String userinfo) {
        return Address.tryParse(userinfo)
                .orElseThrow(
                        () -> Problem.BAD_URL.because("The caller " + Text.quote(userinfo) + " is not an address."));
    }

    private static ChainId chain(String id) {
        return ChainId.tryParse(id)
                .orElseThrow(() -> Problem.BAD_URL.because(
                        "The chain id " + Text.quote(id) + " is not a positive number without leading zeros."));
    }

    @Override
    public String toString() {
        return "web3://" + (caller.equals(Address.ZERO) ? "" : caller + "@") + Percent.encode(host)
                + chain.map(id -> ":" + id).orElse("") + path.raw();
    }
}
