package dev.lintel.tests.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Signatures;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Rig;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** ERC-6492. */
@Alongside
class WalletSignaturesTest {
    private static final String TEXT = "Let me in";

    private final Anvil chain = new Anvil(31337);
    private final Address factory = chain.deploy("WalletFactory");
    private final Address signer = chain.account(1);

    @AfterEach
    void stop() {
        chain.close();
    }

    @Test
    void aWalletAcceptsItsSignerBeforeAndAfterItIsDeployedAndNoOneElse() {
        Address wallet = new Address("0x%040x".formatted(chain.number(factory, "make(address)", signer)));
        Address stranger = chain.account(2);

        for (boolean deployed : List.of(false, true)) {
            if (deployed) {
                chain.send(factory, "make(address)", signer);
            }
            assertThat(accepts(wallet, wrapped(signer, signer))).isTrue();
            assertThat(accepts(wallet, wrapped(signer, stranger)))
                    .as("another's signature")
                    .isFalse();
            assertThat(accepts(wallet, wrapped(stranger, stranger)))
                    .as("another's wallet")
                    .isFalse();
            assertThat(accepts(wallet, wrapped(signer, signer).from(40)))
                    .as("a wrapper cut short")
                    .isFalse();
        }
    }

    @Test
    void anAddressThatEchoesOrHasNoCodeAcceptsNothing() {
        Address identity = new Address("0x%040x".formatted(4));
        assertThat(Stream.of(identity, signer, factory).map(it -> accepts(it, wrapped(signer, signer))))
                .containsOnly(false);
    }

    private boolean accepts(Address wallet, Bytes signature) {
        return Rig.join(Signatures.isAcceptedBy(chain.nodeAt(RpcLimits.DEFAULT, chain.url()), wallet, TEXT, signature));
    }

    private Bytes wrapped(Address owner, Address by) {
        return Bytes.concat(List.of(
                AbiEncoder.encode(
                        TupleType.parse("(address,bytes,bytes)"),
                        Values.of(
                                factory,
                                Signature.parse("make(address)").encode(owner),
                                Bytes.fromHex(chain.rpc("personal_sign", Bytes.utf8(TEXT), by)
                                        .asText()))),
                Bytes.fromHex("0x" + "6492".repeat(16))));
    }
}
