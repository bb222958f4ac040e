package dev.lintel.standalone.send;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Mempool;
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
        Address delegate = draft.delegate();
        if (delegate != null) {
            // The transaction has used its own nonce by the time that the authorization is applied.
            return account.signer()
                    .sign(
                            account.chain(),
                            nonce,
                            draft.writeBy(account),
                            fees,
                            account.signer().authorize(account.chain(), delegate, nonce + 1));
        }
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

    Offer raised(Account account, Mempool.Market now) {
        return new Offer(nonce, draft, fees.raisedTo(now), hashes(account));
    }
}
