package dev.lintel.protocols.web3url;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.resource.UrlParts;
import java.util.Optional;

/**
 * A {@code web3://} or {@code w3://} URL (ERC-6860), without its fragment.
 *
 * @param caller the sender of the call: the URL's userinfo, or the zero address
 * @param host an address or a name, percent-decoded
 */
public record Web3Url(Address caller, String host, Optional<ChainId> chain, PathQuery path) {
    public static Web3Url parse(String url, int maxLength) {
        return of(UrlParts.parse(url, maxLength));
    }

    static Web3Url of(UrlParts parts) {
        if (!parts.scheme().equals("web3") && !parts.scheme().equals("w3")) {
            throw Problem.BAD_URL.because("The scheme " + Text.quote(parts.scheme()) + " is not web3 or w3.");
        }
        return new Web3Url(
                parts.userinfo().map(Web3Url::caller).orElse(Address.ZERO),
                parts.host(),
                parts.chain().map(Web3Url::chain),
                parts.path());
    }

    private static Address caller(String userinfo) {
        return Address.tryParse(userinfo)
                .orElseThrow(
                        () -> Problem.BAD_URL.because("The caller " + Text.quote(userinfo) + " is not an address."));
    }

    private static ChainId chain(String id) {
        return ChainId.tryParse(id)
                .orElseThrow(() -> Problem.BAD_URL.because("The chain id " + Text.quote(id)
                        + " is not a positive number without leading zeros, of up to 78 digits."));
    }

    @Override
    public String toString() {
        return "web3://" + (caller.equals(Address.ZERO) ? "" : caller + "@") + Percent.encode(host)
                + chain.map(id -> ":" + id).orElse("") + path.raw();
    }
}
