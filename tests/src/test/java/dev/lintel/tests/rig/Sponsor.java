package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.protocols.sponsor.OperationMessage;
import dev.lintel.protocols.sponsor.UserOperation;
import dev.lintel.protocols.write.Write;
import dev.lintel.protocols.wttp.SiteCalls;
import dev.lintel.schemas.Json;
import java.math.BigInteger;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A sponsor's account on a chain that has ERC-4337's published contracts, and the means to write as one of its authors. */
public record Sponsor(Wallet wallet) {
    public static final BigInteger PLENTY = BigInteger.TEN.pow(20);
    public static final String PASSWORD = "LINTEL_KEYSTORE_PASSWORD=pass word";

    public static Sponsor on(DevChain chain) {
        Rig.fixtures()
                .get("accountAbstraction")
                .forEach(it -> chain.send(new DevChain.Tx(
                        DevChain.OWNER,
                        new Address(it.get("to").asText()),
                        Bytes.fromHex(it.get("data").asText()),
                        BigInteger.ZERO)));
        return new Sponsor(Wallet.on(chain));
    }

    public String key() {
        return "LINTEL_SPONSOR_KEY=" + wallet.key();
    }

    /** The option that gives the same key, which {@link #PASSWORD} opens. */
    public String keystore() {
        String json =
                Child.node("keystore.js", List.of(wallet.key(), "pass word")).toString();
        return "--sponsor-keystore="
                + Rig.unchecked(() -> Files.writeString(Rig.folder("sponsor").resolve("key.json"), json));
    }

    public String option(Address site, BigInteger budget) {
        return "--sponsor=" + wallet.chain().id + "=" + site + ":" + budget;
    }

    /** A new account with no coin, which the site lets write. */
    public Wallet authorAt(WttpSite site) {
        Wallet author = Wallet.withNoCoin(wallet.chain());
        site.grant(WttpSite.ADMIN, author.address());
        return author;
    }

    public JsonNode books(Lintel gateway) {
        return gateway.api("/v1/relay/" + wallet.chain().id + "/sponsor").json();
    }

    public BigInteger spent(Lintel gateway) {
        return new BigInteger(books(gateway).get("spent").asText());
    }

    /** One of a site's figures for today. */
    public BigInteger figure(Lintel gateway, Address site, String name) {
        return new BigInteger(books(gateway)
                .get("sites")
                .valueStream()
                .filter(it -> it.get("site").asText().equals(site.hex()))
                .findFirst()
                .orElseThrow()
                .get(name)
                .asText());
    }

    /** Gives a check that the balance has since fallen by exactly what the books say. */
    public Runnable audit(Lintel gateway) {
        Supplier<BigInteger> sum =
                () -> wallet.chain().balance(wallet.address()).add(spent(gateway));
        BigInteger before = sum.get();
        return () -> Rig.eventually()
                .untilAsserted(() -> assertThat(sum.get())
                        .as("the balance and what the books say was spent")
                        .isEqualTo(before));
    }

    /** A job's body, with one operation for each call, and an authorization if the author has not delegated. */
    public static ObjectNode sign(Wallet author, Address site, Bytes... calls) {
        DevChain chain = author.chain();
        long first = chain.number(EntryPoint.ADDRESS, "getNonce(address,uint192)", author.address(), BigInteger.ZERO)
                .longValue();
        ObjectNode job = Rig.JSON.createObjectNode();
        job.set(
                "userOperations",
                Json.tree(IntStream.range(0, calls.length)
                        .mapToObj(i -> UserOperation.of(
                                new Write(new Call(author.address(), site, calls[i], BigInteger.ZERO), 1_500_000),
                                EntryPoint.ACCOUNT,
                                first + i))
                        .map(it -> OperationMessage.of(it, author.signer().sign(it.hash(chain.id))))
                        .toList()));
        return codeOf(author).isEmpty()
                ? job.set("authorization", authorization(author, chain.id, EntryPoint.ACCOUNT))
                : job;
    }

    public static ObjectNode authorization(Wallet author, ChainId chain, Address delegate) {
        List<BigInteger> signature =
                author.signer().authorize(chain, delegate, author.nonce()).signatureNumbers();
        return Rig.JSON
                .createObjectNode()
                .put("chainId", chain.value())
                .put("address", delegate.hex())
                .put("nonce", author.nonce())
                .put("yParity", signature.get(0))
                .put("r", Bytes.word(signature.get(1)).hex())
                .put("s", Bytes.word(signature.get(2)).hex());
    }

    public static JsonNode signWithViem(Wallet author, Reply plan) {
        assertThat(plan.status()).as("%s", plan).isEqualTo(200);
        return Child.node(
                "sign-sponsored.js",
                List.of(
                        author.key(),
                        Rig.unchecked(() -> Files.writeString(Rig.folder("plan").resolve("plan.json"), plan.text()))
                                .toString()));
    }

    /** A small write that any admin of a WTTP site can make, any number of times. */
    public static Bytes createRole(String name) {
        return SiteCalls.CREATE_ROLE.encode(Bytes.utf8(name).keccak());
    }

    public static Bytes codeOf(Wallet account) {
        return Bytes.fromHex(
                account.chain().rpc("eth_getCode", account.address(), "latest").asText());
    }
}
