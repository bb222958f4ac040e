package dev.lintel.tests.toy;

import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.site.ContractForms;
import dev.lintel.protocols.site.GatewayForms;
import dev.lintel.protocols.site.LinkForm;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.protocols.site.SiteEvents;
import dev.lintel.protocols.site.SiteProtocol;
import dev.lintel.protocols.site.SiteReader;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** {@code slot://<contract>[:<chain>]/<n>} is a page that shows one of a contract's storage slots, and links to the next. */
public final class SlotProtocol implements SiteProtocol {
    private static final LinkForm LINKS = new LinkForm(List.of("slot"), "slot", ChainId.of(31337), Map.of());

    @Override
    public List<String> schemes() {
        return LINKS.schemes();
    }

    @Override
    public GatewayForms forms() {
        return new ContractForms(LINKS);
    }

    @Override
    public SiteReader<Url, Slot> reader(ReadContext context) {
        return new Reader(context.chains());
    }

    @Override
    public SiteEvents events() {
        return new SiteEvents() {
            @Override
            public Set<Bytes> signatures() {
                return Set.of(Signature.parse("Counted(uint256)").topic());
            }

            @Override
            public List<String> pathsOf(Log log) {
                return List.of("/" + log.data().unsigned());
            }
        };
    }

    record Url(Site site, int slot) {
        @Override
        public String toString() {
            return "slot://" + site + "/" + slot;
        }
    }

    record Report(String mode, Address contract, int slot) {}

    private record Reader(Chains chains) implements SiteReader<Url, Slot> {
        @Override
        public Url urlOf(UrlParts parts) {
            String path = parts.path().path();
            Optional<Address> contract = Address.tryParse(parts.host());
            if (contract.isEmpty() || !path.matches("/[0-9]")) {
                throw Problem.BAD_URL.because("A slot's URL has the form slot://contract[:chain]/digit.");
            }
            return new Url(
                    new Site(parts.chain().map(chains::named).orElse(LINKS.defaultChain()), contract.get()),
                    path.charAt(1) - '0');
        }

        @Override
        public Uni<Slot> locate(Url url, Runnable admit) {
            return Uni.createFrom().item(new Slot(chains.node(url.site.chain()), url));
        }

        @Override
        public Uni<Report> inspect(Slot source, Snapshot snapshot) {
            return Uni.createFrom().item(new Report("slot", source.site().contract(), source.url.slot));
        }
    }

    record Slot(Node node, Url url) implements Source {
        @Override
        public Site site() {
            return url.site;
        }

        @Override
        public String key() {
            return "slot:" + url.slot;
        }

        @Override
        public CachePath path() {
            return new CachePath("/" + url.slot);
        }

        @Override
        public Uni<Resource> read(Snapshot snapshot) {
            Bytes slot = Bytes.fromHex("0x%064x".formatted(url.slot));
            return snapshot.blockOf(site().chain())
                    .chain(block -> node.storage(site().contract(), slot, block).map(word -> {
                        String page = "<!doctype html><h1>%s</h1><a href='slot://%s/%d'>Next</a>"
                                .formatted(word.unsigned(), site().contract(), url.slot + 1);
                        return new Resource(
                                site(),
                                block.number(),
                                200,
                                Headers.of("Content-Type", "text/html"),
                                Chunk.last(Bytes.utf8(page), Reuse.of(Reuse.Kind.UNTIL_CLEARED)));
                    }));
        }
    }
}
