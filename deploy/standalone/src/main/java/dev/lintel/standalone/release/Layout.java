package dev.lintel.standalone.release;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.hosting.RedirectRules;
import dev.lintel.settings.load.Refusal;
import java.math.BigInteger;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Builds a release's trie, a file at a time. Whatever the site has already, of any release, is referred to and not added. */
public final class Layout {
    /** Where the contract serves the later chunks of a file. */
    private static final String RESERVED = "/.lintel/";

    private static final String RULES = "rules";
    private static final int ANY_ENDING = 1;
    private static final int HAS_SPLAT = 2;
    private static final Bytes BRANCH = Bytes.fromHex("0xff");
    private static final int BITS = 256;

    private final Packs packs;

    /** By the hash of each key, as a number. */
    private final NavigableMap<BigInteger, Bytes> leaves = new TreeMap<>();

    private int files;
    private long size;

    /** What makes a site's live release this one. {@code size} is in bytes as they are stored. */
    public record Release(long root, List<Bytes> packs, int files, long size) {}

    /** {@code listings} are what the site says of each pack that it has. */
    public Layout(List<Bytes> listings, int largestPiece) {
        this.packs = new Packs(listings, largestPiece);
    }

    /** Gives how many bytes that adds to the site. {@code encoding} is empty for a plain body. */
    public long add(String path, String type, String encoding, Bytes body) {
        if (path.startsWith(RESERVED)) {
            throw new Refusal("A site cannot have " + Text.quote(path) + ", since it uses " + RESERVED + " itself.");
        }
        long kind = packs.put(Bytes.concat(List.of(Packs.number(type.length(), 1), Bytes.utf8(type + encoding))));
        long before = packs.addedBytes();
        addLeaf(path, kind, packs.putAll(body));
        files++;
        size += body.size();
        return packs.addedBytes() - before;
    }

    public void add(List<RedirectRules.Rule> rules) {
        if (!rules.isEmpty()) {
            addLeaf(RULES, 0, rules.stream().map(Layout::encode).map(packs::put).toList());
        }
    }

    public Release finish() {
        return new Release(leaves.isEmpty() ? 0 : nodeOf(leaves), packs.added(), files, size);
    }

    private void addLeaf(String path, long kind, List<Long> pieces) {
        Bytes key = Bytes.utf8(path);
        Bytes leaf = Bytes.concat(Stream.concat(
                        Stream.of(Packs.number(key.size(), Short.BYTES), key),
                        Stream.concat(Stream.of(kind), pieces.stream()).map(ref -> Packs.number(ref, Packs.REF)))
                .toList());
        if (!packs.fits(leaf)) {
            throw new Refusal(Text.quote(path.equals(RULES) ? RedirectRules.PATH : path)
                    + " is too large for a site: it takes " + pieces.size() + " pieces.");
        }
        leaves.put(key.keccak().unsigned(), leaf);
    }

    /** A branch tests the first bit in which its keys differ, so a trie's shape depends only on its keys. */
    private long nodeOf(NavigableMap<BigInteger, Bytes> under) {
        int rest = under.firstKey().xor(under.lastKey()).bitLength() - 1;
        if (rest < 0) {
            return packs.put(under.firstEntry().getValue());
        }
        BigInteger firstOne = under.lastKey().shiftRight(rest).shiftLeft(rest);
        return packs.put(Bytes.concat(List.of(
                BRANCH,
                Packs.number(BITS - 1 - rest, 1),
                Packs.number(nodeOf(under.headMap(firstOne, false)), Packs.REF),
                Packs.number(nodeOf(under.tailMap(firstOne, true)), Packs.REF))));
    }

    private static Bytes encode(RedirectRules.Rule rule) {
        Bytes source = Bytes.utf8(rule.source());
        Bytes start = Bytes.utf8(rule.start());
        return Bytes.concat(List.of(
                Packs.number(rule.status(), Short.BYTES),
                Packs.number((rule.anyEnding() ? ANY_ENDING : 0) | (rule.end().isPresent() ? HAS_SPLAT : 0), 1),
                Packs.number(source.size(), Short.BYTES),
                Packs.number(start.size(), Short.BYTES),
                source,
                start,
                Bytes.utf8(rule.end().orElse(""))));
    }
}
