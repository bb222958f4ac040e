package dev.lintel.tests.rig;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.esp.EspFormat;
import java.math.BigInteger;

/** The published ESP contracts on a dev chain. */
public record Esp(DevChain chain, Address storage, Address registry) {
    public static Esp deploy(DevChain chain) {
        Address storage = chain.deploy("DataPointStorage");
        return new Esp(
                chain,
                storage,
                chain.deploy(
                        "DataPointRegistry",
                        "(address,address,uint256)",
                        Anvil.OWNER,
                        storage,
                        BigInteger.valueOf(1003)));
    }

    /** Gives the point's address. */
    public Bytes register(Bytes data, Address publisher) {
        chain.send(registry, "registerDataPoint(bytes,address)", data, publisher);
        return EspFormat.addressOf(data);
    }

    /** The calls that read a point's bytes, from any storage. */
    public static boolean isRead(ObjectNode call) {
        return call.at("/params/0/data")
                .asText()
                .startsWith(Signature.parse("readDataPoint(bytes32)").selector().hex());
    }

    /** Registers data that is there already, which pays its publisher. */
    public DevChain.Tx payment(Address payer, Bytes data) {
        return DevChain.Tx.of(payer, registry, "registerDataPoint(bytes,address)", data, payer)
                .paying(BigInteger.TEN.pow(12));
    }

    /** Gives the transaction's hash. */
    public String pay(Bytes data) {
        return chain.send(payment(Anvil.OWNER, data)).get("transactionHash").asText();
    }

    public BigInteger balance(Address account) {
        return chain.number(registry, "royaltyBalance(address)", account);
    }

    public String ledgerOf(Address account) {
        return "/v1/esp/" + chain.id + "/publishers/" + account;
    }
}
