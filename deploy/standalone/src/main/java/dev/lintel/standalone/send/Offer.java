package dev.lintel.standalone.send;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Mempool;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A transaction that has been signed and is not known to be mined.
 *
 * @param fees the market whose tip and highest fee it pays
 * @param replaced the hashes of the offers with its nonce that came before it, any of which may still be mined
 */
record Offer(long nonce, Draft draft, Mempool.Market fees, List<Bytes> replaced) {
    /** The same bytes each time, since a signature depends only on its key and its message. */
    Bytes signedBy(Account account) {
        return account.signer()
                .sign(
                        account.chain(),
                        nonce,
                        Optional.ofNullable(draft.to()),
                        draft.data(),
                        draft.value(),
                        draft.gas(),
                        fees);
    }

    /** The newest first. */
    List<Bytes> hashes(Account account) {
        return Stream.concat(Stream.of(signedBy(account).keccak()), replaced.stream())
                .toList();
    }

    /** At the present prices, and at least a quarter above its own: a node takes a replacement only for a tenth more. */
    Offer raised(Account account, Mempool.Market now) {
        return new Offer(
                nonce,
                draft,
                new Mempool.Market(
                        now.baseFee().max(more(fees.baseFee())), now.tip().max(more(fees.tip())), now.blockGasLimit()),
                hashes(account));
    }

    private static BigInteger more(BigInteger wei) {
        return wei.add(wei.shiftRight(2)).add(BigInteger.ONE);
    }
}
