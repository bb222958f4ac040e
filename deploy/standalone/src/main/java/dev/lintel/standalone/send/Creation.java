package dev.lintel.standalone.send;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The making of a site for a folder. Until {@link #done}, another run for that folder takes up the same site. */
public final class Creation {
    private final Account account;
    private final Journal journal;
    private final String name;
    private final Bytes code;

    private record Begun(long nonce) {}

    /** A run may end before its transaction is sent, and one for another folder then take its nonce. */
    private record Claim(String name) {}

    public Creation(Account account, Journal journal, Path folder, Bytes code) {
        this.account = account;
        this.journal = journal;
        this.code = code;
        this.name = "site-"
                + Bytes.concat(List.of(
                                Bytes.utf8(folder.toAbsolutePath().normalize().toString()), code))
                        .sha256()
                        .slice(0, 16);
    }

    /** The site that an earlier run made. The account's waiting transactions must have been mined. */
    public Optional<Address> begun(Predicate<Address> isSite) {
        return journal.get(name, Begun.class)
                .filter(it -> journal.get(claimOn(account.creates(it.nonce)), Claim.class)
                        .equals(Optional.of(new Claim(name))))
                .map(it -> account.creates(it.nonce))
                .filter(isSite);
    }

    public Draft draft() {
        return Draft.creation(account, code);
    }

    /** Gives the site's address, which can be written to at once. */
    public Address begin(Sender sender, Draft draft) {
        long nonce = sender.nextNonce();
        journal.put(claimOn(account.creates(nonce)), new Claim(name));
        journal.put(name, new Begun(nonce));
        sender.send(draft);
        return account.creates(nonce);
    }

    /** To be called once the user has been told the site's address. */
    public void done() {
        journal.get(name, Begun.class).ifPresent(it -> abandon(journal, account.creates(it.nonce)));
        journal.remove(name);
    }

    /** A site whose address the user knows is in use, and no later creation may take it up. */
    public static void abandon(Journal journal, Address site) {
        journal.remove(claimOn(site));
    }

    private static String claimOn(Address site) {
        return "creator-" + site;
    }
}
