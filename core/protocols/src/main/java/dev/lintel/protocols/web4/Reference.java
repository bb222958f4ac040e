package dev.lintel.protocols.web4;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.outbound.RemoteBody;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.resource.Resource;
import io.smallrye.mutiny.Uni;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Where a {@code bodyUrl} or a preload leads. */
sealed interface Reference {
    /** A page or a view call on this gateway. */
    record Own(Web4Url url) implements Reference {}

    /** Servers that are tried in order. */
    record Remote(List<OutboundClient.Target> targets) implements Reference {
        /** The first 200, or else whatever the last one answers. */
        Uni<Resource> fetch(OutboundClient client, Site site, long limit) {
            OutboundClient.Target target = targets.get(0);
            Supplier<Uni<Resource>> next =
                    () -> new Remote(targets.subList(1, targets.size())).fetch(client, site, limit);
            return client.open(target, Map.of()).onItemOrFailure().transformToUni((download, failure) -> {
                if (failure != null) {
                    return targets.size() > 1 ? next.get() : Uni.createFrom().failure(failure);
                }
                if (download.status() != 200 && targets.size() > 1) {
                    download.close();
                    return next.get();
                }
                return RemoteBody.of(client, target, download, limit)
                        .map(first ->
                                new Resource(site, 0, download.status(), Headers.untrusted(download.headers()), first));
            });
        }
    }

    /** A relative URL is taken from the app's root, as web4 takes it. */
    static Reference of(String written, AccountId app, Web4Protocol.Fetching fetching) {
        String url = Percent.encodeForUri(written.strip().replaceFirst("(?s)#.*", ""));
        List<String> stored = fetching.gateways().urlsOf(url);
        if (!stored.isEmpty()) {
            // A gateway may be on a private address, with other routes beside the one for content.
            String path = Percent.decodeLeniently(Bytes.utf8(new PathQuery(url).path()))
                    .text();
            if (Stream.of(path.split("[/\\\\]")).anyMatch(segment -> segment.matches("\\.\\.(;.*)?"))
                    || !url.matches("\\w+://[A-Za-z0-9_-][A-Za-z0-9._-]*([/?].*)?")) {
                throw Problem.TARGET_REFUSED.because("The request to " + Text.quote(written)
                        + " was refused: it names no content, or leads out of it.");
            }
            return new Remote(stored.stream()
                    .map(it -> new OutboundClient.Target(it, true))
                    .toList());
        }
        URI absolute = URI.create("https://" + Percent.encode(app.text()) + "." + fetching.domain() + "/")
                .resolve(OutboundClient.parse(url));
        String target = requireNonNullElse(absolute.getRawPath(), "").replaceFirst("^(/\\.\\.)*(/|$)", "/")
                + (absolute.getRawQuery() == null ? "" : "?" + absolute.getRawQuery());
        Optional<AccountId> own = url.matches("([A-Za-z][A-Za-z0-9+.-]*:|//).*")
                ? Web4Protocol.accountAt(
                                requireNonNullElse(absolute.getRawAuthority(), "")
                                        .replaceFirst(":[0-9]*$", "")
                                        .toLowerCase(Locale.ROOT),
                                fetching.domain())
                        .flatMap(AccountId::tryParse)
                : Optional.of(app);
        return own.<Reference>map(account -> new Own(new Web4Url(account, new PathQuery(target))))
                .orElseGet(() -> new Remote(List.of(new OutboundClient.Target(absolute.toString(), false))));
    }
}
