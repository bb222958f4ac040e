package dev.lintel.standalone.send;

import com.esaulpaugh.headlong.rlp.RLPEncoder;
import com.esaulpaugh.headlong.util.Integers;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Authorization;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.sponsor.UserOperation;
import dev.lintel.protocols.write.Author;
import dev.lintel.protocols.write.Signer;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.load.Refusal;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.Optional;

/** A key on a chain, and the gateway whose sponsor pays for it, if one does. */
public record Account(ChainId chain, Author author, Signer signer, Optional<Via> via) {
    public static Account of(LintelClient client, ChainId chain, Signer signer, ChainSettings chains) {
        return new Account(
                chain,
                await(Author.of(client.node(chain), signer.address(), chains.gasCap(chain))),
                signer,
                Optional.empty());
    }

    public Account sponsored(Via through) {
        return new Account(chain, UserOperation.authorOf(author), signer, Optional.of(through));
    }

    /** The contract whose code the account runs, if it has delegated. */
    public Optional<Address> delegate() {
        return Authorization.delegateIn(await(author.node().code(address(), BlockTag.LATEST)));
    }

    /** The commands do one thing at a time. */
    public static <T> T await(Uni<T> answer) {
        return answer.await().indefinitely();
    }

    public Address address() {
        return signer.address();
    }

    public Mempool pool() {
        return author.node().mempool();
    }

    /** What some gas costs now, in wei. */
    public BigInteger costOf(long gas) {
        return author.market().price().multiply(BigInteger.valueOf(gas));
    }

    /** A node wants a transaction's highest fee in the account, though it charges less. {@code cost} is in wei. */
    public void requireFunds(BigInteger cost, long largestGas) {
        BigInteger needed = cost.add(author.market().baseFee().multiply(BigInteger.valueOf(largestGas)));
        BigInteger balance = await(pool().balance(address(), BlockTag.LATEST));
        if (balance.compareTo(needed) < 0) {
            throw new Refusal(address() + " has " + Report.coins(balance) + " and needs " + Report.coins(needed)
                    + " to cover the fees' upper bound, so nothing was sent.");
        }
    }

    /** The address of the contract that it creates with a nonce. */
    public Address creates(long nonce) {
        return Address.ofWord(Bytes.wrap(RLPEncoder.list(address().bytes().toArray(), Integers.toBytes(nonce)))
                .keccak());
    }
}
