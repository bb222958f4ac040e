package dev.lintel.protocols.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.web3j.crypto.AccessListObject;
import org.web3j.crypto.Credentials;
import org.web3j.crypto.RawTransaction;
import org.web3j.crypto.Sign;
import org.web3j.crypto.TransactionEncoder;

class SignedTransactionTest {
    private static final Credentials KEY = Credentials.create("0x" + "46".repeat(32));
    private static final Address FROM = new Address(KEY.getAddress());
    private static final Address TO = new Address("0x" + "35".repeat(20));

    @Property(seed = "1", tries = 60)
    void readsWhatWeb3jSigns(
            @ForAll @IntRange(max = 2) int type,
            @ForAll @IntRange(min = 1) int chain,
            @ForAll @IntRange int nonce,
            @ForAll @Size(max = 300) byte[] data) {
        SignedTransaction read = SignedTransaction.parse(sign(type, chain, nonce, data));
        assertThat(List.of(read.chain(), read.nonce(), read.call(), read.gas(), read.maxFee()))
                .isEqualTo(List.of(
                        ChainId.of(chain),
                        (long) nonce,
                        new Call(FROM, TO, Bytes.wrap(data), BigInteger.TEN),
                        50_000L,
                        BigInteger.valueOf(9)));
    }

    @Property(seed = "1")
    void refusesEveryCutAndAnyTail(@ForAll @IntRange(max = 2) int type) {
        Bytes whole = sign(type, 1, 1, new byte[70]);
        IntStream.range(0, whole.size()).forEach(size -> assertRefused(whole.slice(0, size), ""));
        assertRefused(Bytes.concat(List.of(whole, Bytes.fromHex("0x00"))), "not the RLP");
    }

    @Property(seed = "1", tries = 600)
    void aChangedByteIsRefusedOrIsSomeoneElses(
            @ForAll @IntRange(max = 2) int type,
            @ForAll @IntRange(max = 1000) int place,
            @ForAll @IntRange(min = 1, max = 255) int flip) {
        byte[] bytes = sign(type, 1, 1, new byte[8]).toArray();
        bytes[place % bytes.length] ^= (byte) flip;
        assertThat(senderOf(bytes)).isNotEqualTo(Optional.of(FROM));
    }

    @Property(seed = "1", tries = 3000)
    void refusesNoise(@ForAll @IntRange(max = 3) int start, @ForAll @Size(max = 80) byte[] noise) {
        assertRefused(
                Bytes.concat(List.of(
                        Bytes.fromHex(List.of("0x", "0x01", "0x02f8", "0x02ff").get(start)), Bytes.wrap(noise))),
                "");
    }

    @Example
    void saysWhatKindItWillNotTake() {
        Bytes rest = sign(2, 1, 1, new byte[0]).from(1);
        assertRefused(Bytes.concat(List.of(Bytes.fromHex("0x03"), rest)), "type 3 (blob, EIP-4844)");
        assertRefused(Bytes.concat(List.of(Bytes.fromHex("0x04"), rest)), "type 4 (set code, EIP-7702)");
        assertRefused(Bytes.concat(List.of(Bytes.fromHex("0x7e"), rest)), "type 126");
        assertRefused(Bytes.wrap(TransactionEncoder.signMessage(legacy(TO.hex()), KEY)), "names no chain");
        assertRefused(Bytes.wrap(TransactionEncoder.signMessage(legacy(""), 1L, KEY)), "creates a contract");
    }

    @Example
    void refusesTheOtherSignatureOfTheSameMessage() {
        RawTransaction call = legacy(TO.hex());
        Sign.SignatureData good = Sign.signMessage(TransactionEncoder.encode(call, 1L), KEY.getEcKeyPair());
        byte[] highS = Sign.CURVE_PARAMS
                .getN()
                .subtract(new BigInteger(1, good.getS()))
                .toByteArray();
        assertRefused(
                Bytes.wrap(TransactionEncoder.encode(
                        call, new Sign.SignatureData((byte) (good.getV()[0] == 27 ? 38 : 37), good.getR(), highS))),
                "invalid signature");
    }

    private static Optional<Address> senderOf(byte[] bytes) {
        try {
            return Optional.of(SignedTransaction.parse(Bytes.wrap(bytes)).call().from());
        } catch (IllegalArgumentException refused) {
            assertThat(refused).hasMessageMatching("(is|has|names|creates) .*");
            return Optional.empty();
        }
    }

    private static void assertRefused(Bytes bytes, String phrase) {
        assertThatThrownBy(() -> SignedTransaction.parse(bytes))
                .isExactlyInstanceOf(IllegalArgumentException.class)
                .hasMessageMatching("(is|has|names|creates) .*")
                .hasMessageContaining(phrase);
    }

    private static RawTransaction legacy(String to) {
        return RawTransaction.createTransaction(
                BigInteger.ONE, BigInteger.ONE, BigInteger.TEN, to, BigInteger.ZERO, "0x00");
    }

    private static Bytes sign(int type, long chain, long nonce, byte[] data) {
        BigInteger count = BigInteger.valueOf(nonce);
        BigInteger fee = BigInteger.valueOf(9);
        BigInteger gas = BigInteger.valueOf(50_000);
        String hex = Bytes.wrap(data).hex();
        return Bytes.wrap(
                switch (type) {
                    case 0 ->
                        TransactionEncoder.signMessage(
                                RawTransaction.createTransaction(count, fee, gas, TO.hex(), BigInteger.TEN, hex),
                                chain,
                                KEY);
                    case 1 ->
                        TransactionEncoder.signMessage(
                                RawTransaction.createTransaction(
                                        chain,
                                        count,
                                        fee,
                                        gas,
                                        TO.hex(),
                                        BigInteger.TEN,
                                        hex,
                                        List.of(new AccessListObject(TO.hex(), List.of("0x" + "01".repeat(32))))),
                                KEY);
                    default ->
                        TransactionEncoder.signMessage(
                                RawTransaction.createTransaction(
                                        chain, count, gas, TO.hex(), BigInteger.TEN, hex, BigInteger.ONE, fee),
                                KEY);
                });
    }
}
