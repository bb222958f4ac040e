package dev.lintel.protocols.names;

import dev.lintel.protocols.chain.Bytes;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.bouncycastle.util.encoders.Base32;

/** Reads a name's {@code contenthash} record (ENSIP-7): a multicodec as a varint, and then an id. */
final class ContentHash {
    private static final Bytes IPFS = Bytes.fromHex("0xe301");
    private static final Bytes IPNS = Bytes.fromHex("0xe501");
    private static final Bytes ARWEAVE = Bytes.fromHex("0x90b2ca05");

    /** A CID of version 0 is a bare SHA-256 multihash. This before it makes one of version 1. */
    private static final Bytes VERSION_1_DAG_PB = Bytes.fromHex("0x0170");

    private static final Bytes SHA_256 = Bytes.fromHex("0x1220");

    /** Older records hold a DNS name as an identity multihash, after its length. */
    private static final Bytes DNS_LINK = Bytes.fromHex("0x017000");

    private static final int LONGEST = 260;
    private static final int ARWEAVE_ID = 32;

    private ContentHash() {}

    /** An {@code ipfs://}, {@code ipns://} or {@code ar://} URL with no path. Empty for any other record. */
    static Optional<String> urlOf(Bytes record) {
        if (record.size() > LONGEST) {
            return Optional.empty();
        }
        return after(IPFS, record)
                .flatMap(ContentHash::cid)
                .map(cid -> "ipfs://b"
                        + Base32.toBase32String(cid.toArray()).replace("=", "").toLowerCase(Locale.ROOT))
                .or(() -> after(IPNS, record)
                        .flatMap(id -> dnsName(id)
                                .or(() ->
                                        cid(id).map(cid -> "k" + cid.unsigned().toString(36))))
                        .map(name -> "ipns://" + name))
                .or(() -> after(ARWEAVE, record)
                        .filter(id -> id.size() == ARWEAVE_ID)
                        .map(id -> "ar://"
                                + Base64.getUrlEncoder().withoutPadding().encodeToString(id.toArray())));
    }

    private static Optional<Bytes> cid(Bytes id) {
        return id.startsWith(SHA_256)
                ? Optional.of(Bytes.concat(List.of(VERSION_1_DAG_PB, id)))
                : Optional.of(id).filter(it -> it.size() > 4 && it.get(0) == 1);
    }

    private static Optional<String> dnsName(Bytes id) {
        return after(DNS_LINK, id)
                .filter(rest -> !rest.isEmpty())
                .map(rest -> rest.from(1).text())
                .filter(name -> name.matches("[A-Za-z0-9-]+(\\.[A-Za-z0-9-]+)+"));
    }

    private static Optional<Bytes> after(Bytes prefix, Bytes bytes) {
        return bytes.startsWith(prefix) ? Optional.of(bytes.from(prefix.size())) : Optional.empty();
    }
}
