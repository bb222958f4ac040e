package dev.lintel.protocols.verify;

import static java.util.Objects.requireNonNull;

import dev.lintel.evm.Header;
import dev.lintel.evm.ProvenState;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.protocols.names.Registries;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.protocols.site.SiteReader;
import dev.lintel.protocols.site.SiteReaders;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes one {@link ProofBundle}. It reads the page with nothing remembered but preimages, and keeps those that the page needs. */
public final class ProofMaker {
    private final Map<ChainId, Prover> provers;
    private final ReadContext context;
    private final LongConsumer reserve;
    private final AtomicReference<@Nullable Pinned> pinned = new AtomicReference<>();
    private final Map<BigInteger, Bytes> nodes = new LinkedHashMap<>();
    private final Map<BigInteger, Bytes> code = new LinkedHashMap<>();
    private long size;

    private record Pinned(ChainId chain, Uni<Header> header) {}

    /** {@code reserve} is given each growth of the bundle in bytes, and refuses it by throwing. */
    public ProofMaker(Map<ChainId, Prover> provers, ReadContext context, LongConsumer reserve) {
        this.provers = provers;
        this.context = context;
        this.reserve = reserve;
    }

    /** A revert is an answer too, and has a proof. {@code admit} is given the site, and refuses it by throwing. */
    public Uni<ProofBundle> prove(String url, Consumer<SiteId> admit) {
        Chains chains = new Chains(provers.keySet().stream()
                .collect(Collectors.toMap(
                        chain -> chain, chain -> new VerifiedNode(chain, new Recorder(chain), Optional.empty()))));
        SiteReaders readers = new SiteReaders(context.on(chains));
        UrlParts parts = readers.split(url);
        return readThrough(readers.of(parts.scheme()), parts, chains, admit)
                .onFailure(LintelException.of(Problem.REVERTED))
                .recoverWithNull()
                .chain(() -> {
                    Pinned at = requireNonNull(pinned.get());
                    return at.header.map(header -> bundle(url, at.chain, header));
                });
    }

    private static <U, S extends Source> Uni<Void> readThrough(
            SiteReader<U, S> reader, UrlParts url, Chains chains, Consumer<SiteId> admit) {
        return reader.locate(reader.urlOf(url), () -> {})
                .invoke(source -> admit.accept(source.id()))
                .chain(source -> new VerifiedSource(source).read(Snapshot.latest(chains)))
                .chain(resource -> reader.bodyOf(resource).bytes().onItem().ignoreAsUni());
    }

    private synchronized ProofBundle bundle(String url, ChainId chain, Header header) {
        Registries registries = context.names().registries();
        return new ProofBundle(
                ProofBundle.VERSION,
                url,
                chain,
                header.number(),
                Bytes.word(header.hash()),
                Bytes.wrap(header.encoded()),
                List.copyOf(nodes.values()),
                List.copyOf(code.values()),
                registries.ens().get(chain),
                registries.w3ns().get(chain));
    }

    private synchronized void keep(ProvenState state) {
        long before = size;
        state.used().forEach((hash, bytes) -> {
            if ((state.isCode(hash) ? code : nodes).putIfAbsent(hash, Bytes.wrap(bytes)) == null) {
                size += bytes.length;
            }
        });
        if (size > ProofBundle.MOST_BYTES) {
            throw Problem.OVER_LIMIT.because(
                    "The page's proof is larger than the limit of " + (ProofBundle.MOST_BYTES >> 20) + " MiB.");
        }
        reserve.accept(size - before);
    }

    private final class Recorder implements Prover {
        private final ChainId chain;
        private final Prover prover;

        Recorder(ChainId chain) {
            this.chain = chain;
            this.prover = requireNonNull(provers.get(chain));
        }

        @Override
        public Uni<Optional<BlockHeader>> latest() {
            return header(BlockTag.LATEST).map(BundleProver::blockOf).map(Optional::of);
        }

        @Override
        public Uni<Header> header(BlockTag at) {
            return Uni.createFrom().deferred(() -> {
                pinned.compareAndSet(
                        null,
                        new Pinned(
                                chain, prover.header(BlockTag.LATEST).memoize().indefinitely()));
                Pinned first = requireNonNull(pinned.get());
                if (!first.chain.equals(chain)) {
                    throw Verdict.cannotVerify("it reads two chains, and a proof has only one");
                }
                return first.header.map(header -> BundleProver.only(header, at));
            });
        }

        /** The second reading leaves out what the first met only on a wrong guess. */
        @Override
        public <T> Uni<T> read(ProvenState state, Optional<Call> call, Function<ProvenState.View, T> reading) {
            ProvenState needed = new ProvenState(state.header());
            return prover.read(state, call, reading)
                    .chain(() -> prover.read(needed, call, reading))
                    .invoke(() -> keep(needed));
        }
    }
}
