package dev.lintel.store.sponsor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class BudgetTest {
    private static final Address SITE = Address.STRANGER;
    private static final Instant NOON = Instant.parse("2026-01-05T12:00:00Z");
    private static final Budget BUDGET = new Budget(SITE, BigInteger.valueOf(100));

    @Test
    void aMarginIsKeptUntilItsBlockIsFinalAndADayBeginsAfresh() {
        Payment mined = payment(80)
                .settled(new Payment.Settlement(
                        Payment.Result.WRITTEN, new BlockRef(7, Bytes.EMPTY), BigInteger.valueOf(30), 0));
        Books books = BUDGET.open(Books.EMPTY, payment(80), true, NOON).changed(mined);

        assertThatThrownBy(() -> BUDGET.hold(books, hold(21), NOON))
                .hasMessageContaining("has 20 left")
                .hasMessageContaining("as its writes become final");
        Books closed = books.closed(mined);
        assertThat(BUDGET.hold(closed, hold(70), NOON).left(SITE, Budget.dayOf(NOON), BUDGET.daily()))
                .isZero();
        assertThatThrownBy(() -> BUDGET.hold(closed, hold(71), NOON))
                .hasMessageContaining("more at 2026-01-06T00:00:00Z");
        assertThat(BUDGET.hold(closed, hold(100), Budget.renewalAfter(NOON)).total())
                .isEqualTo(30);
        assertThat(closed.height()).isEqualTo(7);
    }

    @Test
    void aHoldPaysForNothingOnceTheBudgetIsLowered() {
        Books held = BUDGET.hold(Books.EMPTY, hold(90), NOON);

        assertThat(BUDGET.open(held, payment(50), false, NOON).reserved(SITE, Budget.dayOf(NOON)))
                .isEqualTo(90);
        assertThatThrownBy(() -> new Budget(SITE, BigInteger.valueOf(49)).open(held, payment(50), false, NOON))
                .hasMessageContaining("can cost 50 wei");
    }

    private static Books.Hold hold(int wei) {
        return new Books.Hold("job", Address.ZERO, SITE, BigInteger.valueOf(wei), 0);
    }

    private static Payment payment(int reserved) {
        return new Payment(
                Address.ZERO,
                0,
                "job",
                0,
                Bytes.EMPTY,
                Address.ZERO,
                SITE,
                Budget.dayOf(NOON),
                0,
                BigInteger.ZERO,
                BigInteger.valueOf(reserved),
                List.of(),
                null,
                false,
                null);
    }
}
