package dev.lintel.settings;

import io.quarkus.runtime.configuration.MemorySize;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithConverter;
import io.smallrye.config.WithDefault;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Every setting. {@code docs/settings.md} lists them, and a test keeps that list whole. */
@ConfigMapping(prefix = "lintel")
public interface Settings {
    @WithDefault("8080")
    int port();

    /** Change it to take requests from other machines. */
    @WithDefault("127.0.0.1")
    String host();

    /** A PEM file of a certificate and its chain. With it HTTPS is served too. It is read again when it changes. */
    Optional<String> tlsCert();

    /** The PEM file of its key. */
    Optional<String> tlsKey();

    @WithDefault("8443")
    int tlsPort();

    /** A file that gets a line of JSON for each request, or {@code -} for standard output. */
    Optional<String> accessLog();

    /** Sites are served on its subdomains, so it needs wildcard DNS. */
    @WithDefault("localhost")
    String domain();

    /** Turn it on once every subdomain leads here, with a certificate. Apps that are opened by path are then offered their own host. */
    @WithDefault("false")
    boolean wildcardDns();

    /** The chain of a site whose host or path names none, as in {@code blog.<domain>}. */
    Optional<String> defaultChain();

    /** {@code HOST=URL}: a site on a domain of its own. */
    Optional<List<String>> customDomain();

    /** Turn it on to serve any host whose CNAME is a site's host under the domain. */
    @WithDefault("false")
    boolean cnames();

    /** {@code ADDRESS[:PORT]}, if CNAMEs are not to be asked of the system's. */
    Optional<String> dnsServer();

    /** A file of sites that are refused. */
    Optional<String> blocklist();

    /** Turn it off to serve the chain's exact bytes. */
    @WithDefault("true")
    boolean rewriteLinks();

    /** {@code TITLE=URL}: sites that the console offers. */
    Optional<List<String>> samples();

    Optional<String> dataDir();

    /** A properties file with more settings. */
    Optional<String> config();

    /** {@code CHAIN=URL}, in order of preference. With none, the bundled public endpoints are used. */
    Optional<List<String>> rpc();

    /** {@code CHAIN=URL}. Set it when readers use up the provider's rate limit and the follower must not suffer. */
    Optional<List<String>> followRpc();

    /** Turn it on to work each page out from proofs, so that a node cannot change it. */
    @WithDefault("false")
    boolean verify();

    /** {@code CHAIN=URL}: the endpoints whose block hashes count. Most of a chain's must agree. With none, its node is its own anchor. */
    Optional<List<String>> anchor();

    /** Turn it on to refuse the pages that cannot be verified. */
    @WithDefault("false")
    boolean verifiedOnly();

    /** {@code CHAIN=REGISTRY}, for a chain whose registry is not bundled. */
    Optional<List<String>> ens();

    /** {@code CHAIN=REGISTRY}, as for ENS. */
    Optional<List<String>> w3ns();

    /** {@code CHAIN=REGISTRY[@FROM_BLOCK]}, for a chain whose ESP registry is not bundled. */
    Optional<List<String>> esp();

    /** {@code NETWORK=URL}, in order of preference. With none, NEAR's public endpoints are used. */
    Optional<List<String>> near();

    /** The URL of a NEAR Connect manifest. Set it to choose the wallets that web4's login offers. */
    Optional<String> nearWallets();

    /** Where {@code ipfs://} leads, in order. The operator chooses them, so they may be private addresses. */
    Optional<List<String>> ipfsGateway();

    /** The same for {@code ar://}. */
    Optional<List<String>> arweaveGateway();

    /** The addresses or networks of the proxies in front. Only their {@code X-Forwarded-} headers count. */
    Optional<List<String>> trustedProxies();

    /** Turn it on only if those proxies always set {@code X-Forwarded-Host} themselves. Many pass the client's on. */
    @WithDefault("false")
    boolean forwardedHost();

    /** {@code CHAIN=CONTRACT[:SELECTOR]}: calls that the relay sends besides WTTP's and ESP's. */
    Optional<List<String>> relayAllow();

    /** {@code CHAIN=SITE:WEI_A_DAY}: the sites whose writes the relay pays for. */
    Optional<List<String>> sponsor();

    /** {@code CHAIN=ADDRESS}, for a chain that has ERC-4337's {@code Simple7702Account} at another address than the published one. */
    Optional<List<String>> sponsorDelegate();

    /** For the pipeline alone. It has no option, since other users of a machine can read a process's arguments. */
    Optional<String> sponsorKey();

    Optional<String> sponsorKeystore();

    /** {@code CHAIN=GAS}, for a chain that allows a transaction less or more gas than EIP-7825 does. */
    Optional<List<String>> gasCap();

    /** Several, separated by commas, are nodes of one cluster. */
    Optional<String> redis();

    /** {@code standalone} or {@code cluster}. */
    @WithDefault("standalone")
    String redisMode();

    /** A PEM file of the authorities to trust for {@code rediss://}, in place of the JVM's. */
    Optional<String> redisCa();

    /** Set it when the cache's Redis may evict keys that have no TTL, or is not saved to disk. */
    Optional<String> durableRedis();

    /** Set it when the two Redises are not of the same kind. */
    Optional<String> durableRedisMode();

    Optional<String> kafka();

    /** Only for development: it lets any contract make Lintel send requests into your network. */
    @WithDefault("false")
    boolean allowPrivateTargets();

    Optional<String> apiToken();

    /** Unique among instances and the same across restarts, so that a restarted one resumes without a wait. */
    Optional<String> instanceId();

    /** Raise it if the node or Kafka is so slow that the cache is often distrusted. */
    @WithDefault("5s")
    Duration maxStaleness();

    /** After a signal to stop, for how long hits, then other requests, then deliveries may each go on. */
    @WithDefault("10s")
    Duration drain();

    CacheSettings cache();

    LimitSettings limits();

    FollowSettings follow();

    TopicSettings topics();

    WebhookSettings webhooks();

    RelaySettings relay();

    interface CacheSettings {
        /** Raise it if the hot pages do not fit. It is taken from the Java heap, and slow readers may then hold as much. */
        @WithDefault("64M")
        MemorySize memory();

        /** For the embedded Redis only. */
        @WithDefault("256M")
        MemorySize redisMemory();

        /** Larger bodies are streamed from the chain on each request. */
        @WithDefault("16M")
        MemorySize maxBody();

        /** How much of a larger body is kept in Redis once a range of it is asked for. Raise it, with Redis's memory, for long videos. */
        @WithDefault("64M")
        MemorySize maxFile();

        /** Lower it if audits are off and sites forget to emit their events. */
        @WithDefault("24h")
        Duration maxAge();

        /** Turn it off to trust sites' events alone, and spend no calls on checking them. */
        @WithDefault("true")
        boolean audits();

        /** In calls a second, for each chain and pipeline instance. Raise it if many pages are in use and changes show late. */
        @WithDefault("50")
        int auditRate();

        /** Lower it if names must move faster; each expiry costs a few RPC calls. */
        @WithDefault("30s")
        Duration nameAge();

        /** Lower it for contracts that change their resolve mode without an upgrade. */
        @WithDefault("60s")
        Duration modeAge();

        /** Raise it if Redis is far away. */
        @WithDefault("2s")
        Duration redisTimeout();

        /** Raise it if feed readers are away for so long that their cursors expire. */
        @WithDefault("10000")
        int feedLength();
    }

    interface LimitSettings {
        @WithDefault("16384")
        int urlLength();

        @WithDefault("16")
        int typeDepth();

        @WithDefault("256M")
        MemorySize response();

        @WithDefault("20000")
        int chunks();

        /** In one round of a web4 page. */
        @WithDefault("32")
        int preloads();

        @WithDefault("64K")
        MemorySize apiBody();

        @WithDefault("32M")
        MemorySize relayBody();

        /** For each client address. */
        @WithDefault("20")
        int relayRate();

        @WithDefault("4M")
        MemorySize outboundBody();

        /** For each client address. Behind a proxy that is not among the trusted ones, all clients share one. */
        @WithDefault("200")
        int fillRate();

        @WithDefault("1000")
        int fillBurst();

        @WithDefault("1000")
        int feedReaders();

        @WithDefault("15s")
        Duration rpcTimeout();

        /** For each endpoint. Lower it for a provider that answers bursts with 429. */
        @WithDefault("32")
        int rpcConcurrency();

        @WithDefault("1024")
        int rpcQueue();

        @WithDefault("64M")
        MemorySize rpcReply();
    }

    interface FollowSettings {
        /** The shortest pause between polls. Raise it to spend fewer calls on a metered provider; changes then show later. */
        @WithDefault("500ms")
        Duration poll();

        /** For how long after its last request a chain counts as being read. Raise it if webhooks must not wait up to 5 s. */
        @WithDefault("45s")
        Duration restAfter();

        /** After a longer gap, in blocks, the cache is dropped, which is cheaper than catching up. */
        @WithDefault("5000")
        int maxReplay();

        /** In blocks. Raise it for a chain that takes more than this to finalize. */
        @WithDefault("8192")
        int reorgDepth();

        /** Turn it on to follow the chains given by {@code rpc} only while they are read, as the bundled ones are. */
        @WithDefault("false")
        boolean onDemand();

        /** For how long such a chain is still followed after its last request. */
        @WithDefault("10m")
        Duration idle();
    }

    interface WebhookSettings {
        /** The waits between attempts. These add up to three days. */
        @WithDefault("5s,1m,5m,30m,2h,5h,10h,14h,20h,20h")
        List<Duration> retries();

        /** For one attempt. */
        @WithDefault("10s")
        Duration timeout();

        /** A subscription that has had nothing but failures for this long is disabled. */
        @WithDefault("120h")
        Duration disableAfter();

        /** Events and deliveries together. Raise it, with Redis's memory, to replay and retract from further back. */
        @WithDefault("100000")
        int history();

        /** A subscription with more deliveries waiting is disabled, so that it cannot fill Redis. */
        @WithDefault("50000")
        int backlog();

        /** With 0, only the operator can subscribe. */
        @WithDefault("2000")
        @WithConverter(ZeroOrMore.class)
        int forPublishers();
    }

    interface RelaySettings {
        /** For one transaction. Raise it on a chain where low fees can wait for hours. */
        @WithDefault("1h")
        Duration expiry();

        /** Signed transactions are kept until they are final. Raise it, with Redis's memory, for more at once. */
        @WithDefault("64M")
        MemorySize backlog();

        /** The most that the sponsor offers for a unit of gas, in gwei. Raise it on a chain whose coin is cheap. */
        @WithDefault("500")
        int sponsorMaxFee();

        /** In transactions. Raise it to look finished jobs up for longer. */
        @WithDefault("100000")
        int history();
    }

    interface TopicSettings {
        /** Used when the topics are created. More lets more pipeline instances share the chains. */
        @WithDefault("6")
        int partitions();

        /** Used when the topics are created. With none, the broker's default holds. */
        Optional<Short> replication();
    }
}
