package dev.lintel.protocols.sponsor;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Authorization;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.write.Signer;
import dev.lintel.protocols.write.Write;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** {@code authorization} comes with the first operation of an account that has yet to delegate. */
public record SignedOperation(
        UserOperation operation, Bytes signature, @Nullable Authorization authorization) {
    /** An operation as it is to be sent, with no authorization if the account needs none, and the gas limit of its transaction. */
    public record Ready(SignedOperation signed, long gas) {}

    public Address author() {
        return operation.call().from();
    }

    public Address site() {
        return operation.call().to();
    }

    /** Tries it on top of a block, and fails with the reason if it would not succeed. */
    public Uni<Ready> ready(Address delegate, RpcNode node, BlockTag at, long gasCap) {
        return delegatingTo(delegate, node, at)
                .call(() -> operation
                        .refusal(node.mempool(), at)
                        .invoke(refusal -> refusal.ifPresent(why -> {
                            throw why;
                        })))
                .chain(signed -> node.mempool()
                        .estimateGas(
                                EntryPoint.handling(signed, Address.STRANGER),
                                Optional.ofNullable(signed.authorization),
                                at)
                        .map(estimate -> {
                            long gas = estimate.orElse(Long.MAX_VALUE);
                            if (gas > gasCap) {
                                throw Problem.REVERTED.because(
                                        "The entry point refuses the operation, or its transaction needs more than "
                                                + gasCap + " gas.");
                            }
                            return new Ready(signed, Math.min(gasCap, gas + gas / 50));
                        }));
    }

    private Uni<SignedOperation> delegatingTo(Address delegate, RpcNode node, BlockTag at) {
        return node.code(author(), at).chain(code -> {
            if (!operation.delegate().equals(delegate)) {
                throw Problem.BAD_REQUEST.because(
                        "Its initCode must be the address of the sponsor's delegate, " + delegate + ".");
            }
            if (Authorization.delegateIn(code).equals(Optional.of(delegate))) {
                return Uni.createFrom().item(new SignedOperation(operation, signature, null));
            }
            if (authorization == null || !authorization.delegate().equals(delegate)) {
                throw Problem.BAD_REQUEST.because(author() + " has not delegated to " + delegate
                        + ", and the job has no authorization for that.");
            }
            long signedFor = authorization.nonce();
            return node.mempool().nonce(author(), at).map(nonce -> {
                if (nonce != signedFor) {
                    throw Problem.CONFLICT.because(
                            "The authorization has nonce " + signedFor + ", and the account's next is " + nonce + ".");
                }
                return this;
            });
        });
    }

    /** The transaction in which a sponsor pays for it, which sends no value. */
    public Bytes sentBy(Signer sponsor, ChainId chain, long nonce, long gas, Mempool.Market fees) {
        Write write = new Write(EntryPoint.handling(this, sponsor.address()), gas);
        return authorization == null
                ? sponsor.sign(chain, nonce, write, fees)
                : sponsor.sign(chain, nonce, write, fees, authorization);
    }
}
