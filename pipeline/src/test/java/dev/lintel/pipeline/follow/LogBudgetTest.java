package dev.lintel.pipeline.follow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LogBudgetTest {
    @ParameterizedTest
    @CsvSource({"3000, 32", "3, 100000"})
    void aContractThatFloodsABlockLosesOnlyItsOwnPaths(int logs, int size) {
        Log quiet = log(1, 0, 96);
        List<Log> all = Stream.concat(
                        Stream.of(quiet), IntStream.rangeClosed(1, logs).mapToObj(i -> log(2, i, size)))
                .toList();

        assertThat(LogBudget.fit(all)).contains(List.of(quiet, log(2, logs, 0)));
    }

    @Test
    void whatFitsIsLeftAloneAndTooManyContractsDoNotFit() {
        List<Log> many = IntStream.range(0, 2001).mapToObj(i -> log(i, i, 8)).toList();

        assertThat(LogBudget.fit(many.subList(0, 2000))).contains(many.subList(0, 2000));
        assertThat(LogBudget.fit(many)).isEmpty();
    }

    private static Log log(int contract, int index, int size) {
        return new Log(
                BlockRef.NONE,
                Bytes.EMPTY,
                index,
                new Address("0x%040x".formatted(contract)),
                List.of(),
                Bytes.wrap(new byte[size]));
    }
}
