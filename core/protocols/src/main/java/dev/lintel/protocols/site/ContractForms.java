package dev.lintel.protocols.site;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.names.Punycode;
import dev.lintel.protocols.resource.UrlParts;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The forms of a protocol whose sites are an address or a name on an EVM chain. With the domain {@code example.com}, and for
 * the protocols with no label and with the label {@code wttp}:
 *
 * <pre>
 * blog.eth.1.example.com/a?b      web3://blog.eth:1/a?b
 * 0x12ab.base.example.com/v1/x    web3://0x12ab:8453/v1/x
 * blog.example.com/a              web3://blog.eth:(the gateway's default chain)/a
 * example.com/blog.eth/a?b        web3://blog.eth/a?b
 * 0x12ab.137.wttp.example.com/a   wttp://0x12ab:137/a
 * example.com/wttp/0x12ab:base/a  wttp://0x12ab:8453/a
 * </pre>
 */
public record ContractForms(LinkForm form) implements GatewayForms {
    /** A first segment is a site if it has the look of an address or a name. */
    private static final Pattern SITE_IN_A_PATH =
            Pattern.compile("/(?:([^/?@]*)@)?(0[xX][^/?:]*|[^/?:]*\\.[^/?:]*)(?::([^/?]*))?(?=[/?]|\\z)");

    private static final Pattern HEX = Pattern.compile("0x[0-9a-f]*");
    private static final Set<ChainId> W3NS_CHAINS = Set.of(ChainId.of(333), ChainId.of(3334));

    /** As on w3link, a name with no dot takes the ending of its chain's name service. */
    @Override
    public Optional<UrlParts> atHost(String subdomain, String target, Naming naming) {
        String suffix = form.hostSuffix();
        if (!subdomain.endsWith(suffix)) {
            return Optional.empty();
        }
        String labels = subdomain.substring(0, subdomain.length() - suffix.length());
        int dot = labels.lastIndexOf('.');
        ChainId chain = naming.chains()
                .apply(
                        dot > 0
                                ? labels.substring(dot + 1)
                                : naming.defaultChain()
                                        .orElseThrow(() -> Problem.BAD_URL.because(
                                                "A site's host is " + hostForm(naming.domain()) + ".")));
        String site = dot > 0 ? labels.substring(0, dot) : labels;
        String ending =
                site.contains(".") || HEX.matcher(site).matches() ? "" : W3NS_CHAINS.contains(chain) ? ".w3q" : ".eth";

        return Optional.of(new UrlParts(
                form.schemes().get(0),
                Optional.empty(),
                Punycode.toUnicode(site) + ending,
                Optional.of(chain.toString()),
                UrlParts.target(target)));
    }

    @Override
    public Optional<AtPath> atPath(String target, Naming naming) {
        Matcher site = SITE_IN_A_PATH.matcher(target);
        if (!target.startsWith(form.pathPrefix())
                || !site.region(form.pathPrefix().length(), target.length()).lookingAt()) {
            return Optional.empty();
        }
        Optional<String> chain = Optional.ofNullable(site.group(3))
                .or(naming::defaultChain)
                .map(naming.chains())
                .map(ChainId::toString);
        UrlParts url = new UrlParts(
                form.schemes().get(0),
                Optional.ofNullable(site.group(1)),
                UrlParts.host(site.group(2)),
                chain,
                UrlParts.target(target.substring(site.end())));
        return Optional.of(new AtPath(url, target.substring(0, site.end())));
    }

    @Override
    public boolean takesAnyHost() {
        return form.label().isEmpty();
    }

    @Override
    public ChainId defaultChain(String host) {
        return form.chainOf(host);
    }

    @Override
    public Optional<LinkForm> links() {
        return Optional.of(form);
    }

    @Override
    public List<String> describe(String domain) {
        return List.of(
                hostForm(domain) + "/<path>", domain + form.pathPrefix() + "/<address or name>[:<chain>]/<path>");
    }

    private String hostForm(String domain) {
        return "<address or name>.<chain>" + form.hostSuffix() + "." + domain;
    }
}
