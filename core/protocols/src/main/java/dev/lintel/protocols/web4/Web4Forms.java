package dev.lintel.protocols.web4;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.GatewayForms;
import dev.lintel.protocols.site.LinkForm;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code blog.near.<domain>/a} and {@code <domain>/web4/blog.near/a}. Pages have no links to apps, since the scheme is only Lintel's. */
final class Web4Forms implements GatewayForms {
    static final String SCHEME = "web4";

    private static final Pattern APP = Pattern.compile("/web4/([^/?]+)");
    private static final Pattern VIEW_CALL = Pattern.compile("/web4/contract/([^/?]+)/.");

    @Override
    public Optional<UrlParts> atHost(String subdomain, String target, Naming naming) {
        return hasHost(subdomain) ? Optional.of(url(subdomain, target)) : Optional.empty();
    }

    @Override
    public Optional<AtPath> atPath(String target, Naming naming) {
        // An app that is served by path still asks for its view calls at the root.
        Matcher view = VIEW_CALL.matcher(target);
        if (view.lookingAt()) {
            return Optional.of(new AtPath(url(UrlParts.host(view.group(1)), target), ""));
        }
        Matcher app = APP.matcher(target);
        return app.lookingAt()
                ? Optional.of(new AtPath(url(UrlParts.host(app.group(1)), target.substring(app.end())), app.group()))
                : Optional.empty();
    }

    @Override
    public ChainId defaultChain(String host) {
        return AccountId.tryParse(host)
                .map(AccountId::network)
                .orElse(Network.MAINNET)
                .chain();
    }

    @Override
    public Optional<LinkForm> links() {
        return Optional.empty();
    }

    @Override
    public Optional<String> locationOf(UrlParts parts, String root) {
        Web4Url url = Web4Url.of(parts);
        String account = url.account().text();
        return Optional.of((!root.isEmpty() && hasHost(account) ? "//" + account + "." + root : "/web4/" + account)
                + url.target().raw());
    }

    @Override
    public List<String> describe(String domain) {
        return List.of("<account>.near." + domain + "/<path>", domain + "/web4/<account>/<path>");
    }

    /** Any other account is served only by path. */
    static boolean hasHost(String account) {
        return account.endsWith(".near") || account.endsWith(".testnet");
    }

    private static UrlParts url(String account, String target) {
        return new UrlParts(SCHEME, Optional.empty(), account, Optional.empty(), UrlParts.target(target));
    }
}
