package dev.lintel.settings;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The sites of one chain whose writes the relay pays for, each with its wei for a day. */
public record Sponsorship(Map<Address, BigInteger> budgets) {
    /** Reads {@code SITE:WEI_A_DAY}. */
    static Map.Entry<Address, BigInteger> parse(String text) {
        String[] parts = text.split(":", 2);
        if (parts.length < 2 || !parts[1].matches("[1-9][0-9]{0,39}")) {
            throw new IllegalArgumentException(
                    Text.quote(text) + " is not SITE:WEI_A_DAY, with a whole number of wei above zero");
        }
        return Map.entry(new Address(parts[0]), new BigInteger(parts[1]));
    }

    static Sponsorship of(List<Map.Entry<Address, BigInteger>> given) {
        Map<Address, BigInteger> budgets = new LinkedHashMap<>();
        for (Map.Entry<Address, BigInteger> entry : given) {
            if (!budgets.computeIfAbsent(entry.getKey(), site -> entry.getValue())
                    .equals(entry.getValue())) {
                throw new IllegalArgumentException("--sponsor gives " + entry.getKey() + " more than one budget.");
            }
        }
        return new Sponsorship(budgets);
    }

    /** Throws if the site is not one of them. */
    public BigInteger budgetOf(Address site) {
        return Optional.ofNullable(budgets.get(site))
                .orElseThrow(() -> Problem.FORBIDDEN.because("This gateway does not sponsor writes to " + site + "."));
    }
}
