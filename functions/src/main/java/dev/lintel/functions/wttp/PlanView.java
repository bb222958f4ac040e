package dev.lintel.functions.wttp;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.write.Plan;
import dev.lintel.protocols.write.Write;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** The answer to {@code prepare}. */
record PlanView(List<Transaction> transactions, Cost cost, List<Bytes> waived, List<String> warnings) {
    /** Quantities are in hex, as wallets take them. */
    record Transaction(
            String chainId,
            String nonce,
            Address to,
            Bytes data,
            String value,
            String gas,
            String maxFeePerGas,
            String maxPriorityFeePerGas) {}

    /** In wei, as decimal strings. */
    record Cost(String gas, String royalties, String total, String most) {}

    static PlanView of(ChainId chain, long firstNonce, Plan plan, Mempool.Market market, BigInteger balance) {
        List<Transaction> transactions = new ArrayList<>();
        for (Write write : plan.writes()) {
            transactions.add(new Transaction(
                    hex(chain.value()),
                    hex(BigInteger.valueOf(firstNonce + transactions.size())),
                    write.call().to(),
                    write.call().data(),
                    hex(write.call().value()),
                    hex(BigInteger.valueOf(write.gas())),
                    hex(market.maxFee()),
                    hex(market.tip())));
        }
        BigInteger gas = plan.gasAt(market.price());
        BigInteger total = gas.add(plan.royalties());
        List<String> warnings = new ArrayList<>(plan.warnings());
        if (balance.compareTo(total.add(plan.headroom(market))) < 0) {
            warnings.add("The account has " + balance + " wei, which is too little for these transactions.");
        }
        BigInteger most = plan.gasAt(market.maxFee()).add(plan.royalties());
        return new PlanView(
                transactions,
                new Cost(gas.toString(), plan.royalties().toString(), total.toString(), most.toString()),
                List.copyOf(plan.waived()),
                warnings);
    }

    private static String hex(BigInteger quantity) {
        return "0x" + quantity.toString(16);
    }
}
