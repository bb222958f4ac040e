package dev.lintel.protocols.web3url;

import com.esaulpaugh.headlong.abi.TupleType;
import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.ReadAhead;
import dev.lintel.protocols.chain.ReadLog;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.protocols.runtime.SharedAnswers;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Finds a contract's resolve mode. ERC-6860 takes a failed {@code resolveMode()} to mean auto mode, but nodes also give
 * empty answers and false reverts. So silence is checked against the contract's code before anything is built on it.
 */
final class Modes {
    private static final Bytes RESOLVE_MODE = Signature.parse("resolveMode()").selector();

    /** ERC-1967: {@code keccak256("eip1967.proxy.beacon") - 1}. */
    private static final Bytes BEACON_SLOT =
            Bytes.fromHex("0xa3f0ad74e5423aebfd80d3ef4346578335a9a72aeaee59ff6cb3582b35133d50");

    private static final int WORD = 32;
    private static final int JUMPDEST = 0x5b;
    private static final int PUSH1 = 0x60;
    private static final int PUSH32 = 0x7f;
    private static final int DELEGATECALL = 0xf4;
    private static final int INVALID = 0xfe;

    enum Certainty {
        /** It will hold until the contract is upgraded, and may be remembered. */
        SETTLED,
        /** It holds for this block, but nothing shows that it will last. */
        FOR_NOW,
        /** It may be remembered, but the node does not show storage, so a beacon's upgrade would clear no page. */
        UNWATCHED,
        /** The code has the function, yet no answer came. Nothing read in this mode may be kept. */
        DOUBTFUL
    }

    /**
     * What was found.
     *
     * @param beacon the contract whose upgrade upgrades this one
     * @param answer what {@code resolveMode()} gave
     */
    record Finding(ResolveMode mode, Certainty certainty, Optional<Address> beacon, CallResult answer) {
        /** Narrows a response's terms by what is known of the contract that gave it. */
        Reuse restrict(Reuse reuse) {
            if (certainty == Certainty.UNWATCHED && reuse.kind() == Reuse.Kind.UNTIL_CLEARED) {
                return reuse.as(Reuse.Kind.UNTIL_NEXT_BLOCK);
            }
            return certainty == Certainty.DOUBTFUL
                    ? Reuse.NEVER
                    : reuse.dependingOn(beacon.stream()
                            .map(address -> new Dependency(address, CachePath.ROOT))
                            .toList());
        }
    }

    private record Key(Site site, String generation) {}

    private final Chains chains;
    private final AsyncCache<Key, Finding> findings;

    /** Only ever a guess at what to ask for early. */
    private final Cache<Site, ResolveMode> lastFound =
            Caffeine.newBuilder().maximumSize(50_000).build();

    /** What a reader would call in the mode that a site is likely to have. It is started beside the question of the mode. */
    interface Guesses {
        Guesses NONE = (known, block, parties) -> known;

        /** Gives the mode that it has guessed, if any. */
        Optional<ResolveMode> start(Optional<ResolveMode> known, BlockRef block, Parties parties);
    }

    /** {@code keepFor} bounds how long a change of mode that no event announces can go unnoticed. */
    Modes(Chains chains, Duration keepFor) {
        this.chains = chains;
        this.findings = Caffeine.newBuilder()
                .maximumSize(50_000)
                .expireAfter(Expiry.<Key, Finding>writing(
                        (key, found) -> found.certainty == Certainty.SETTLED || found.certainty == Certainty.UNWATCHED
                                ? keepFor
                                : Duration.ZERO))
                .buildAsync();
    }

    Uni<Finding> of(Site site, Snapshot snapshot) {
        return of(site, snapshot, Guesses.NONE);
    }

    Uni<Finding> of(Site site, Snapshot snapshot, Guesses guesses) {
        return snapshot.blockOf(site.chain()).chain(block -> {
            // With no generation, an upgrade would go unnoticed, so the finding is tied to the block.
            Key key = new Key(
                    site,
                    snapshot.generationOf(site).orElseGet(() -> block.hash().hex()));
            return SharedAnswers.get(
                            findings,
                            key,
                            () -> Parties.with(parties -> probe(site, block, guesses, parties))
                                    .invoke(found -> lastFound.put(site, found.mode)))
                    .invoke(found ->
                            snapshot.log().recall(site.chain(), Call.to(site.contract(), RESOLVE_MODE), found.answer));
        });
    }

    private Uni<Finding> probe(Site site, BlockRef block, Guesses guesses, Parties parties) {
        Node node = chains.node(site.chain());
        Optional<ResolveMode> likely = node.readsAhead()
                ? guesses.start(Optional.ofNullable(lastFound.getIfPresent(site)), block, parties)
                : Optional.empty();
        boolean auto = likely.equals(Optional.of(ResolveMode.AUTO));
        Uni<Optional<Bytes>> beaconSlot = begunIf(
                likely.isPresent() && !auto, () -> node.storageIfOffered(site.contract(), BEACON_SLOT, block), parties);
        Uni<Optional<Bytes>> ownCode = begunIf(auto, () -> node.codeIfOffered(site.contract(), block), parties);
        return node.call(Call.to(site.contract(), RESOLVE_MODE), block).chain(result -> {
            CallResult kept = ReadLog.gist(result);
            if (result instanceof CallResult.Returned answer && answer.data().size() >= WORD) {
                ResolveMode mode = ResolveMode.declaredAs(answer.data().slice(0, WORD));
                return beaconSlot.map(slot -> slot.map(Modes::beaconIn)
                        .map(beacon -> new Finding(
                                mode, beacon.isEmpty() ? Certainty.SETTLED : Certainty.FOR_NOW, beacon, kept))
                        .orElse(new Finding(mode, Certainty.UNWATCHED, Optional.empty(), kept)));
            }
            return ownCode.map(code -> {
                if (code.equals(Optional.of(Bytes.EMPTY))) {
                    throw Problem.NO_CONTRACT.because("There is no contract at " + site.contract() + " on chain "
                            + site.chain() + ", as of block " + block.number() + ".");
                }
                return new Finding(
                        ResolveMode.AUTO,
                        code.map(it -> certaintyOfSilence(it, result instanceof CallResult.Reverted))
                                .orElse(Certainty.FOR_NOW),
                        Optional.empty(),
                        kept);
            });
        });
    }

    private static Uni<Optional<Bytes>> begunIf(
            boolean likely, Supplier<Uni<? extends Optional<Bytes>>> read, Parties parties) {
        Uni<Optional<Bytes>> lazy = Uni.createFrom().deferred(read);
        return likely ? ReadAhead.begun(lazy, parties) : lazy;
    }

    private static Optional<Address> beaconIn(Bytes slot) {
        return AbiDecoder.tryDecode(TupleType.parse("(address)"), slot)
                .map(values -> values.address(0))
                .filter(address -> !address.equals(Address.ZERO));
    }

    /** Only a revert from code that has no such function, and cannot borrow one, is proof of auto mode. */
    static Certainty certaintyOfSilence(Bytes code, boolean reverted) {
        boolean delegates = false;
        boolean reachable = true;
        int at = 0;
        while (at < code.size()) {
            int op = code.get(at++);
            if (op >= PUSH1 && op <= PUSH32) {
                if (code.from(at).startsWith(RESOLVE_MODE)) {
                    return Certainty.DOUBTFUL;
                }
                at += op - PUSH1 + 1;
            }
            // What follows an INVALID cannot run before the next JUMPDEST. A compiler puts data there, such as a hash.
            reachable = op == JUMPDEST || (reachable && op != INVALID);
            delegates |= reachable && op == DELEGATECALL;
        }
        return reverted && !delegates ? Certainty.SETTLED : Certainty.FOR_NOW;
    }
}
