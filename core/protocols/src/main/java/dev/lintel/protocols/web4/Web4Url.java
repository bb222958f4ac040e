package dev.lintel.protocols.web4;

import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.resource.UrlParts;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** {@code web4://<account>/path?query}. The scheme is Lintel's own: web4 names an app only by its gateway's host. */
public record Web4Url(AccountId account, PathQuery target) {
    private static final Pattern CONTRACT = Pattern.compile("/web4/contract/([^/]+)/([^/]+)/?");

    /** The method that a path under {@code /web4/contract} names. */
    public record Method(AccountId contract, String name) {
        public Method {
            if (!name.matches("[!-~]{1,256}")) {
                throw Problem.BAD_URL.because(Text.quote(name) + " is not the name of a contract's method.");
            }
        }
    }

    static Web4Url of(UrlParts parts) {
        if (!parts.scheme().equals("web4")
                || parts.userinfo().isPresent()
                || parts.chain().isPresent()) {
            throw Problem.BAD_URL.because("A web4 URL has the form web4://account.near/path.");
        }
        return new Web4Url(
                new AccountId(parts.host()), new PathQuery(parts.path().raw().replaceFirst("^(?!/)", "/")));
    }

    public Optional<Method> method() {
        Matcher path = CONTRACT.matcher(target.path());
        return path.matches()
                ? Optional.of(new Method(new AccountId(Percent.decode(path.group(1))), Percent.decode(path.group(2))))
                : Optional.empty();
    }

    /** Each parameter with all its values, in order. */
    public Map<String, List<String>> query() {
        return target.parameters().stream()
                .collect(Collectors.groupingBy(
                        PathQuery.Parameter::name,
                        LinkedHashMap::new,
                        Collectors.mapping(PathQuery.Parameter::value, Collectors.toList())));
    }

    @Override
    public String toString() {
        return "web4://" + account + target.raw();
    }
}
