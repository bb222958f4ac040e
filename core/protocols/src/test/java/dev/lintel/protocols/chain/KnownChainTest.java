package dev.lintel.protocols.chain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.rpc.EndpointUrl;
import dev.lintel.protocols.rpc.RpcPool;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KnownChainTest {
    /** Each id and name of the first release. */
    private static final String RELEASED =
            "1 eth mainnet, 10 oeth, 56 bnb, 100 gno, 137 pol matic polygon, 333 es es-m w3q, 3333 es-t,"
                    + " 3334 w3q-g, 8453 base, 17000 holesky, 42161 arb1, 42170 arb-nova, 43114 avax, 59144 linea, 80002 polygonamoy,"
                    + " 84532 basesep, 421614 arb-sep, 534352 scr, 560048 hoe, 11155111 sep sepolia, 11155420 opsep";

    @Test
    void everyReleasedNameStillMeansItsChain() {
        for (String row : RELEASED.split(", ", -1)) {
            List<String> words = List.of(row.split(" "));
            assertThat(words).extracting(KnownChain::idOf).containsOnly(ChainId.tryParse(words.get(0)));
        }
    }

    @ParameterizedTest
    @CsvSource({"celo, 42220", "zksync, 324", "ZkSync, 324", "omni_omega, 164", "es-d, 3337", "qkc-l2, 100011"})
    void knowsTheNamesOfThePublicListAndOfTheReferenceGateway(String name, long id) {
        assertThat(KnownChain.idOf(name)).contains(ChainId.of(id));
    }

    @Test
    void eachMainChainHasTwoEndpointsAndNoneThatHasClosed() {
        Map<ChainId, List<EndpointUrl>> bundled = RpcPool.bundledEndpoints();
        assertThat(Stream.of(1, 10, 56, 100, 137, 333, 8453, 42161, 43114, 59144, 534352, 11155111)
                        .map(id -> bundled.get(ChainId.of(id))))
                .allSatisfy(urls -> assertThat(urls).hasSize(2));
        assertThat(RpcPool.bundledNearEndpoints().values())
                .allSatisfy(urls -> assertThat(urls).hasSize(2));
        assertThat(bundled).doesNotContainKeys(ChainId.of(3334), ChainId.of(17000));
    }

    @Test
    void anIdHasNoMoreDigitsThanAWord() {
        BigInteger largest = BigInteger.TWO.pow(256).subtract(BigInteger.ONE);

        assertThat(KnownChain.idOf(largest.toString())).contains(new ChainId(largest));
        assertThat(KnownChain.idOf(largest + "0")).isEmpty();
    }
}
