package dev.lintel.standalone.cli;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.write.Signer;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.load.Refusal;
import dev.lintel.standalone.send.Account;
import dev.lintel.standalone.send.Via;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The options by which a command asks a gateway's sponsor to pay. */
final class ViaOptions {
    @Option(
            names = "--via",
            paramLabel = "GATEWAY_URL",
            description = "Have this gateway's sponsor pay the gas. The account then delegates, by EIP-7702.")
    Optional<String> via = Optional.empty();

    @Option(
            names = "--replace-delegation",
            description = "With --via: replace the account's delegation to another contract.")
    boolean replace;

    @CommandLine.Mixin
    DelegateOption delegate = new DelegateOption();

    Account account(LintelClient client, ChainId chain, Signer signer, ChainSettings chains) {
        if (via.isEmpty() && (replace || !delegate.sponsorDelegate.isEmpty())) {
            throw new Refusal(Refusal.USAGE, "--replace-delegation and --sponsor-delegate go with --via.");
        }
        Optional<Via> through = via.map(url -> new Via(gateway(url), chains.delegate(chain), replace));
        Account own = Account.of(client, chain, signer, chains);
        return through.map(own::sponsored).orElse(own);
    }

    private static URI gateway(String url) {
        try {
            URI parsed = new URI(url.strip());
            if (url.strip().matches("https?://[^?#@]+") && parsed.getHost() != null) {
                return parsed;
            }
        } catch (URISyntaxException malformed) {
            // The refusal below says what is wanted.
        }
        throw new Refusal(Refusal.USAGE, "--via takes a gateway's URL, such as https://gateway.example.");
    }
}
