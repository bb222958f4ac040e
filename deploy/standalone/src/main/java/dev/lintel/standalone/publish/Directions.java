package dev.lintel.standalone.publish;

import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.chain.Site;
import dev.lintel.settings.load.Launch;
import dev.lintel.standalone.send.Report;

/** The last lines of a run: where to open the site, and how to give it a name. Its URL comes last, alone, for scripts. */
public final class Directions {
    private Directions() {}

    public static void say(Report report, Launch launch, String scheme, Site site, String path) {
        String label = scheme.equals("web3") ? "" : "." + scheme;
        report.note("\nWith 'lintel serve' running, open it at\n  "
                + launch.origin(site.contract() + "." + site.chain() + label + ".") + path);
        report.note("To point an ENS name at it, set the name's text record contentcontract to\n  "
                + KnownChain.nameOf(site.chain()).orElse(site.chain().toString()) + ":"
                + site.contract().checksummed());
        report.note("Any " + scheme + ":// gateway serves it as\n" + scheme + "://" + site + path);
    }
}
