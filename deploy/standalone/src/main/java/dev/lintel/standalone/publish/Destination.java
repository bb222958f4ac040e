package dev.lintel.standalone.publish;

import static dev.lintel.standalone.send.Account.await;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.chain.LogRange;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.write.SitePlanner;
import dev.lintel.protocols.wttp.SiteCalls;
import dev.lintel.protocols.wttp.WttpPaths;
import dev.lintel.protocols.wttp.WttpSource;
import dev.lintel.settings.load.Refusal;
import dev.lintel.standalone.send.Account;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * Where a folder goes, and who puts it there.
 *
 * @param prefix the URL's path, with no slash at its end
 */
public record Destination(Site site, String prefix, Account account, SitePlanner planner) {
    private static final long WIDEST_RANGE = 1_000_000;

    public static Destination of(LintelClient client, String url, Function<ChainId, Account> accountOn) {
        WttpSource source = client.locateWttp(url);
        Site site = source.site();
        if (!WttpPaths.isWritable(source.sitePath())) {
            throw new Refusal(Refusal.USAGE, "The URL's path must be " + WttpPaths.WRITABLE + ".");
        }
        return of(
                accountOn.apply(site.chain()),
                site.contract(),
                source.sitePath().replaceFirst("/+$", ""));
    }

    static Destination of(Account account, Address contract, String prefix) {
        Site site = new Site(account.chain(), contract);
        return new Destination(site, prefix, account, await(SitePlanner.of(account.author(), site)));
    }

    String url() {
        return "wttp://" + site + Percent.encodeIllegal(prefix) + "/";
    }

    /** The paths under the prefix that were ever written. A site cannot list them, so they come from its logs. */
    Set<String> pathsEverWritten(Optional<Long> fromBlock) {
        RpcNode node = account.author().node();
        long head = node.latest().await().indefinitely().number();
        long next = fromBlock.orElseGet(
                () -> node.deployedAt(site.contract(), 0, head).await().indefinitely());
        LogRange range = new LogRange(WIDEST_RANGE, WIDEST_RANGE);
        Set<String> paths = new TreeSet<>();
        while (next <= head) {
            long last = range.end(next, head);
            Optional<List<Log>> logs =
                    node.logsOf(site.contract(), next, last).await().indefinitely();
            if (logs.isPresent()) {
                logs.get().stream()
                        .flatMap(log -> SiteCalls.pathIn(log).stream())
                        .filter(path -> path.startsWith(prefix + "/"))
                        .forEach(paths::add);
                next = last + 1;
                range.widen();
            } else if (!range.halve(next, last)) {
                throw new Refusal(
                        "The node will not give the site's logs even for one block, and --delete needs them.");
            }
        }
        return paths;
    }
}
