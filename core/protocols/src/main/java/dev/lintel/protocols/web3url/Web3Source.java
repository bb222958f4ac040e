package dev.lintel.protocols.web3url;

import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.ReadLog;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.runtime.Parties;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.function.Function;

/** A web3:// URL whose contract has been found. */
public final class Web3Source implements Source {
    private static final String SCHEME = "web3://";
    private static final int LARGEST_GUESS = 4 << 20;

    private final Web3Protocol protocol;
    private final Web3Url url;
    private final Site site;
    private final Optional<Names.Resolved> name;

    /** How a URL is read: the contract's mode, and the call that follows from it. */
    public record Resolution(ResolveMode mode, CallPlan plan) {}

    Web3Source(Web3Protocol protocol, Web3Url url, Site site, Optional<Names.Resolved> name) {
        this.protocol = protocol;
        this.url = url;
        this.site = site;
        this.name = name;
    }

    static Web3Source ofKey(Web3Protocol protocol, Site site, String key) {
        int path = SCHEME.length() + Address.ZERO.hex().length();
        Address caller = new Address(key.substring(SCHEME.length(), path));
        return new Web3Source(
                protocol,
                new Web3Url(
                        caller, site.contract().hex(), Optional.of(site.chain()), new PathQuery(key.substring(path))),
                site,
                Optional.empty());
    }

    public Web3Url url() {
        return url;
    }

    public Optional<Names.Resolved> name() {
        return name;
    }

    @Override
    public Site site() {
        return site;
    }

    @Override
    public boolean restsOnAName() {
        return name.isPresent();
    }

    @Override
    public String key() {
        String path = url.path().raw();
        return SCHEME + url.caller() + (path.isEmpty() ? "/" : path);
    }

    @Override
    public CachePath path() {
        return CachePath.of(url.path());
    }

    /** Works out the call without making it. */
    public Uni<Resolution> resolve(Snapshot snapshot) {
        return protocol.modes
                .of(site, snapshot)
                .chain(found -> plan(found.mode(), snapshot).map(plan -> new Resolution(found.mode(), plan)));
    }

    @Override
    public Uni<Resource> read(Snapshot snapshot) {
        return protocol.modes
                .of(site, snapshot, (known, block, parties) -> guess(known, block, snapshot, parties))
                .chain(found -> plan(found.mode(), snapshot)
                        .chain(plan -> snapshot.blockOf(site.chain())
                                .chain(head -> call(plan, head, snapshot).map(answer -> {
                                    snapshot.ahead(protocol.chains, site.chain())
                                            .forget();
                                    if (answer.status() < 200 || answer.status() > 599) {
                                        throw Problem.BAD_RETURN.because("The contract answered with " + answer.status()
                                                + ", which is not a final HTTP status.");
                                    }
                                    Chunk first = new ChunkChain(protocol, snapshot, this, found).start(answer);
                                    return new Resource(
                                            site,
                                            plan.blockNumber().orElse(head.number()),
                                            answer.status(),
                                            answer.headers(),
                                            first,
                                            plan.decoding().infersType());
                                }))));
    }

    private Optional<ResolveMode> guess(
            Optional<ResolveMode> known, BlockRef block, Snapshot snapshot, Parties parties) {
        Optional<ResolveMode> likely = known.or(this::modeByItsLook);
        // A URL that has no plan in a mode, or has a name to look up, is left until the mode is known.
        likely.ifPresent(mode -> Uni.createFrom()
                .deferred(() -> plan(mode, name -> Uni.createFrom().nothing()))
                .subscribe()
                .with(
                        plan -> {
                            if (plan.blockNumber().isEmpty()) {
                                snapshot.ahead(protocol.chains, site.chain())
                                        .start(plan.call(), block, LARGEST_GUESS, parties);
                            }
                        },
                        noPlan -> {}));
        return likely;
    }

    /** A wrong guess costs calls, so one is made only where a reader waits for it: for a function's result, or for a document. */
    private Optional<ResolveMode> modeByItsLook() {
        if (new AutoQuery(url.path(), protocol.limits.typeDepth()).namesADecoding()) {
            return Optional.of(ResolveMode.AUTO);
        }
        String path = url.path().path();
        String name = path.substring(path.lastIndexOf('/') + 1);
        return Optional.of(ResolveMode.RESOURCE_REQUEST).filter(any -> !name.contains(".") || name.endsWith(".html"));
    }

    Uni<CallPlan> plan(ResolveMode mode, Snapshot snapshot) {
        return plan(mode, argument -> {
            snapshot.log().note(ReadLog.Flaw.MORE_THAN_STATE);
            return protocol.names.address(argument, site.chain());
        });
    }

    private Uni<CallPlan> plan(ResolveMode mode, Function<String, Uni<Address>> names) {
        return switch (mode) {
            case MANUAL -> Uni.createFrom().item(CallPlan.manual(url.caller(), site.contract(), url.path()));
            case RESOURCE_REQUEST ->
                Uni.createFrom().item(CallPlan.resourceRequest(url.caller(), site.contract(), url.path()));
            case AUTO ->
                new AutoMode(url.path(), protocol.limits.typeDepth()).plan(url.caller(), site.contract(), names);
        };
    }

    Uni<Decoding.Decoded> call(CallPlan plan, BlockRef head, Snapshot snapshot) {
        long number = plan.blockNumber().orElse(head.number());
        if (number > head.number() && !head.equals(BlockRef.UNPINNED)) {
            throw Problem.BAD_URL.because(
                    "_blockNumber " + number + " is past the head of the chain, which is block " + head.number() + ".");
        }
        return snapshot.node(protocol.chains, site.chain())
                .call(plan.call(), number == head.number() ? head : new BlockTag.Height(number))
                .map(Reverts::dataOrFail)
                .map(plan.decoding()::decode);
    }
}
