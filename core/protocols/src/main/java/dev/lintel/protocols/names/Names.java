package dev.lintel.protocols.names;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Resolves names, and keeps each answer for a bounded time. A failure is not kept. */
public final class Names {
    private static final ChainId W3NS_HOME = ChainId.of(333);
    private static final int MOST_KEPT = 50_000;
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /**
     * Where a name leads.
     *
     * @param service {@code ens} or {@code w3ns}
     * @param chain the chain on which the name was looked up, which need not be the site's
     * @param namesChain whether the name's record gave the site's chain, where most give only an address
     */
    public record Resolved(String name, String service, ChainId chain, Site site, boolean namesChain) {
        public Resolved(String name, String service, ChainId chain, Site site) {
            this(name, service, chain, site, !site.chain().equals(chain));
        }
    }

    private record Target(Address contract, Optional<ChainId> chain) {
        Target(Address contract) {
            this(contract, Optional.empty());
        }
    }

    private record Question(String name, Optional<ChainId> chain, boolean asHost) {}

    private final Chains chains;
    private final Registries registries;
    private final OffchainCalls offchain;
    private final Duration keepFor;
    private final AsyncCache<Question, Resolved> answers;
    private final AsyncCache<Question, Optional<String>> contents;
    /** By service and chain. Most names share one, so it is asked before the registry has said so. */
    private final Map<String, Records.Resolver> lastResolvers = new ConcurrentHashMap<>();

    private final Cache<Question, Resolved> lastKnown = Caffeine.newBuilder()
            .maximumSize(MOST_KEPT)
            .expireAfterWrite(Duration.ofDays(1))
            .build();

    public Names(Chains chains, Registries registries, OutboundClient outbound, Duration keepFor) {
        this(chains, registries, new OffchainCalls(outbound), keepFor);
    }

    private Names(Chains chains, Registries registries, OffchainCalls offchain, Duration keepFor) {
        this.keepFor = keepFor;
        this.chains = chains;
        this.registries = registries;
        this.offchain = offchain;
        this.answers = Caffeine.newBuilder()
                .maximumSize(MOST_KEPT)
                .expireAfterWrite(keepFor)
                .buildAsync();
        this.contents = Caffeine.newBuilder()
                .maximumSize(MOST_KEPT)
                .expireAfterWrite(keepFor)
                .buildAsync();
    }

    /** Names on other chains or registries, which shares no answer with this. */
    public Names on(Chains others, Registries known) {
        return new Names(others, known, offchain, keepFor);
    }

    public Registries registries() {
        return registries;
    }

    /** The site that a URL's host names (ERC-6821). With no chain given, the name service's own is used.
     *
     * @param admit runs if the chain has to be asked, and refuses that by throwing
     */
    public Uni<Resolved> site(String name, Optional<ChainId> chain, Runnable admit) {
        Question question = new Question(name, chain, true);
        if (answers.getIfPresent(question) == null) {
            admit.run();
        }
        return answer(question);
    }

    /** Makes the next {@link #site} ask the chain, unless that is being asked already. */
    public void forgetSite(String name, Optional<ChainId> chain) {
        Stream.of(answers, contents)
                .forEach(kept -> kept.asMap()
                        .computeIfPresent(
                                new Question(name, chain, true),
                                (question, answer) -> answer.isDone() ? null : answer));
    }

    /** Where a name's {@code contenthash} says that its content is, as an {@code ipfs://}, {@code ipns://} or {@code ar://} URL. */
    public Uni<Optional<String>> content(String name, Optional<ChainId> chain, Runnable admit) {
        return SharedAnswers.get(contents, new Question(name, chain, true), () -> {
            admit.run();
            DomainName parsed = DomainName.parse(name);
            return inTime(
                    name,
                    recordsOf(parsed, chainOf(parsed, chain))
                            .contentHash()
                            .map(found -> found.flatMap(ContentHash::urlOf)));
        });
    }

    /** Where the name led when it was last resolved, within the past day. It may have moved since. */
    public Optional<Resolved> lastKnownSite(String name, Optional<ChainId> chain) {
        return Optional.ofNullable(lastKnown.getIfPresent(new Question(name, chain, true)));
    }

    /** The chain that a URL with this host and no chain is on. */
    public static ChainId homeOf(String host) {
        return host.toLowerCase(Locale.ROOT).endsWith(".w3q") ? W3NS_HOME : ChainId.MAINNET;
    }

    public boolean hasEns(ChainId chain) {
        return registries.ens().containsKey(chain);
    }

    /** The given chain if it has the name's service, and the service's own otherwise. */
    public ChainId nearestHome(String host, ChainId chain) {
        ChainId home = homeOf(host);
        return (home.equals(W3NS_HOME) ? registries.w3ns().containsKey(chain) : hasEns(chain)) ? chain : home;
    }

    /** The plain address record, which is what a name means as an argument. */
    public Uni<Address> address(String name, ChainId chain) {
        return answer(new Question(name, Optional.of(chain), false)).map(resolved -> resolved.site.contract());
    }

    private Uni<Resolved> answer(Question question) {
        return SharedAnswers.get(
                answers,
                question,
                () -> inTime(question.name, resolve(question)).invoke(resolved -> lastKnown.put(question, resolved)));
    }

    private static <T> Uni<T> inTime(String name, Uni<T> lookup) {
        return Threads.within(
                PATIENCE,
                lookup,
                () -> Problem.NODE_TIMEOUT.because(
                        "Resolving " + Text.quote(name) + " took more than " + PATIENCE.toSeconds() + " s."));
    }

    private ChainId chainOf(DomainName name, Optional<ChainId> given) {
        return chains.require(given.orElse(homeOf(name.toString())));
    }

    private static boolean isW3ns(DomainName name) {
        return name.suffix().equals("w3q");
    }

    private Records recordsOf(DomainName name, ChainId chain) {
        Address registry = (isW3ns(name) ? registries.w3ns() : registries.ens()).get(chain);
        if (registry == null) {
            throw cannotResolve(name, "no " + (isW3ns(name) ? "W3NS" : "ENS") + " registry is known on chain " + chain);
        }
        return new Records(chains.node(chain), offchain, registry, name);
    }

    private Uni<Resolved> resolve(Question question) {
        DomainName name = DomainName.parse(question.name);
        boolean w3ns = isW3ns(name);
        ChainId chain = chainOf(name, question.chain);
        String service = w3ns ? "w3ns" : "ens";
        Records records = recordsOf(name, chain);
        Uni<Optional<Target>> preferred = question.asHost
                ? records.findSite(Optional.ofNullable(lastResolvers.get(service + chain)), w3ns)
                        .invoke(found -> found.ifPresent(it -> lastResolvers.put(service + chain, it)))
                        .chain(() -> contentRecord(records, w3ns, name))
                : Uni.createFrom().item(Optional.empty());
        return preferred
                .chain(target -> target.isPresent()
                        ? Uni.createFrom().item(target)
                        : records.address().map(found -> found.map(Target::new)))
                .map(target -> target.orElseThrow(() -> cannotResolve(name, "it has no address on chain " + chain)))
                .map(target -> new Resolved(
                        name.toString(),
                        service,
                        chain,
                        new Site(target.chain.orElse(chain), target.contract),
                        target.chain.isPresent()));
    }

    private Uni<Optional<Target>> contentRecord(Records records, boolean w3ns, DomainName name) {
        return w3ns
                ? records.webHandler().map(handler -> handler.map(Target::new))
                : records.text(Records.CONTENT_CONTRACT).map(text -> text.map(it -> contentContract(name, it)));
    }

    /** An address, alone or after a chain's short name (ERC-3770). */
    private Target contentContract(DomainName name, String record) {
        int colon = record.indexOf(':');
        Address contract = Address.tryParse(record.substring(colon + 1))
                .filter(address -> !address.equals(Address.ZERO))
                .orElseThrow(() -> cannotResolve(
                        name, "its contentcontract record " + Text.quote(record) + " is not a contract's address"));
        return new Target(
                contract, colon < 0 ? Optional.empty() : Optional.of(chains.named(record.substring(0, colon))));
    }

    private static LintelException cannotResolve(DomainName name, String reason) {
        return Problem.UNKNOWN_NAME.because(
                "Cannot resolve the name " + Text.quote(name.toString()) + ": " + reason + ".");
    }
}
