package dev.lintel.functions.site;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.SiteProtocols;
import dev.lintel.settings.Settings;
import dev.lintel.settings.SiteSettings;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jboss.logging.Logger;

/** The sites that the operator will not serve. Its file is looked at once a second, by whichever request comes then. */
@Singleton
public class Blocklist {
    private static final Logger LOG = Logger.getLogger(Blocklist.class);
    private static final long RECHECK_MILLIS = 1000;

    private final Optional<Path> file;
    private final AtomicLong checkedAt = new AtomicLong();
    private volatile Set<String> entries = Set.of();
    private String stamp = "";
    private boolean warned;

    Blocklist(Settings settings) {
        file = settings.blocklist().map(Path::of);
        file.ifPresent(this::reload);
    }

    /** The same object for as long as the list is the same. */
    Set<String> current() {
        if (file.isPresent()) {
            long now = System.currentTimeMillis();
            long last = checkedAt.get();
            if (Math.abs(now - last) >= RECHECK_MILLIS && checkedAt.compareAndSet(last, now)) {
                reload(file.get());
            }
        }
        return entries;
    }

    /** Refuses a site that is blocked under the name that it was asked by. */
    public void check(UrlParts url) {
        if (!current().isEmpty()) {
            ChainId usual = SiteProtocols.of(url.scheme()).forms().defaultChain(url.host());
            check(
                    url.host(),
                    url.chain().flatMap(KnownChain::idOf).orElse(usual).toString());
        }
    }

    public void check(SiteId site) {
        check(site.account(), site.chainName());
    }

    /** {@code site} is an address, a name, a NEAR account or a data point. */
    public void check(String site, String chain) {
        Set<String> blocked = current();
        String name = blocked.isEmpty() ? "" : SiteSettings.normal(site);
        if (blocked.contains(name) || blocked.contains(name + ":" + chain)) {
            throw Problem.BLOCKED.because("The operator of this gateway has blocked " + Text.quote(site) + ".");
        }
    }

    /** A file that cannot be read, as one may be while it is saved, leaves the list as it was. */
    private synchronized void reload(Path path) {
        try {
            String seen = Files.getLastModifiedTime(path) + " " + Files.size(path);
            if (!seen.equals(stamp)) {
                entries = SiteSettings.blocklist(
                        path, line -> LOG.warnf("The blocklist's %s, and is passed over.", line));
            }
            stamp = seen;
            warned = false;
        } catch (IOException e) {
            if (!warned) {
                LOG.warnf("Cannot read the blocklist %s, so the last one holds.", Text.quote(path.toString()));
            }
            warned = true;
        }
    }
}
