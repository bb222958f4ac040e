package dev.lintel.standalone.doctor;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.rpc.RpcListener;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.service.diagnosis.ChainDiagnosis;
import dev.lintel.service.diagnosis.Diagnostics;
import dev.lintel.settings.Limits;
import dev.lintel.settings.Settings;
import dev.lintel.settings.Web4Settings;
import dev.lintel.settings.load.Launch;
import io.smallrye.mutiny.Multi;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What was found of every endpoint. As JSON it is the output of {@code lintel doctor --json}. */
public record Checkup(boolean ok, List<Chain> chains, List<NearEndpoint> near) {
    private static final int CHAINS_AT_ONCE = 8;

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Chain(ChainId chainId, @Nullable String name, ChainDiagnosis diagnosis) {}

    /** {@code detail} is empty if all is well. */
    public record NearEndpoint(String network, String name, boolean servesReads, String detail) {}

    /** With any endpoint given, only those that were given are contacted. */
    public static Checkup of(Launch launch) {
        Settings settings = launch.settings();
        boolean bundled = settings.rpc().isEmpty() && settings.near().isEmpty();
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setUseDaemonThread(true));
        try {
            RpcPool pool = new RpcPool(vertx, Limits.rpc(settings), RpcListener.NONE);
            List<Chain> chains = bundled || settings.rpc().isPresent() ? chains(launch, pool) : List.of();
            List<NearEndpoint> near = bundled || settings.near().isPresent() ? near(settings, pool) : List.of();
            return new Checkup(
                    chains.stream()
                                    .flatMap(chain -> chain.diagnosis.endpoints().stream())
                                    .allMatch(ChainDiagnosis.Endpoint::servesReads)
                            && near.stream().allMatch(NearEndpoint::servesReads),
                    chains,
                    near);
        } finally {
            vertx.close();
        }
    }

    private static List<Chain> chains(Launch launch, RpcPool pool) {
        Diagnostics diagnostics = new Diagnostics(launch.settings(), launch.chains(), pool);
        return Multi.createFrom()
                .iterable(launch.chains().endpoints().keySet())
                .onItem()
                .transformToUni(chain -> diagnostics
                        .of(chain)
                        .map(found -> new Chain(chain, KnownChain.nameOf(chain).orElse(null), found)))
                .merge(CHAINS_AT_ONCE)
                .subscribe()
                .asStream()
                .sorted(Comparator.comparing(chain -> chain.chainId.value()))
                .toList();
    }

    /** That an account has no such method is an answer too. */
    private static List<NearEndpoint> near(Settings settings, RpcPool pool) {
        List<NearEndpoint> found = new ArrayList<>();
        Web4Settings.endpoints(settings)
                .forEach((network, urls) -> urls.forEach(url -> found.add(requireNonNull(
                                pool.nearNodes(Map.of(network, List.of(url))).get(network))
                        .view(
                                new AccountId("web4." + (network == Network.MAINNET ? "near" : "testnet")),
                                "lintel_doctor",
                                Bytes.utf8("{}"),
                                OptionalLong.empty())
                        .replaceWith("")
                        .onFailure(LintelException.class)
                        .recoverWithItem(LintelException::detail)
                        .map(fault -> new NearEndpoint(network.word(), url.toString(), fault.isEmpty(), fault))
                        .await()
                        .indefinitely())));
        return found;
    }
}
