package dev.lintel.protocols.chain;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.esaulpaugh.headlong.util.FastHex;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import com.joemelsha.crypto.hash.Keccak;
import dev.lintel.evm.Words;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An immutable run of bytes. Slices share their array. */
public final class Bytes {
    public static final Bytes EMPTY = wrap(new byte[0]);

    private final byte[] array;
    private final int offset;
    private final int size;

    private Bytes(byte[] array, int offset, int size) {
        this.array = array;
        this.offset = offset;
        this.size = size;
    }

    /** Takes over the array, which the caller must not change afterwards. */
    public static Bytes wrap(byte[] array) {
        return new Bytes(array, 0, array.length);
    }

    /** An unsigned number in 32 bytes. */
    public static Bytes word(BigInteger number) {
        return wrap(Words.bytes(number, Words.SIZE));
    }

    public static Bytes utf8(String text) {
        return wrap(text.getBytes(UTF_8));
    }

    /** Reads {@code 0x} and an even number of hex digits, or throws {@link IllegalArgumentException}. */
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static Bytes fromHex(String hex) {
        if (!hex.startsWith("0x")) {
            throw new IllegalArgumentException("hex data must start with 0x");
        }
        if (hex.length() % 2 != 0) {
            throw new IllegalArgumentException("hex data must have an even number of digits");
        }
        // All that a node sends comes through here, and HexFormat.parseHex would first copy it twice.
        byte[] bytes = new byte[hex.length() / 2 - 1];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) (HexFormat.fromHexDigit(hex.charAt(2 * i + 2)) << 4
                    | HexFormat.fromHexDigit(hex.charAt(2 * i + 3)));
        }
        return wrap(bytes);
    }

    public static Optional<Bytes> tryHex(String hex) {
        try {
            return Optional.of(fromHex(hex));
        } catch (IllegalArgumentException notHex) {
            return Optional.empty();
        }
    }

    /** Either of RFC 4648's alphabets, with or without padding and line breaks. */
    public static Optional<Bytes> tryBase64(String text) {
        try {
            return Optional.of(wrap(Base64.getDecoder()
                    .decode(text.replace('-', '+')
                            .replace('_', '/')
                            .replace("\r", "")
                            .replace("\n", ""))));
        } catch (IllegalArgumentException notBase64) {
            return Optional.empty();
        }
    }

    public static Bytes concat(List<Bytes> parts) {
        if (parts.size() == 1) {
            return parts.get(0);
        }
        ByteBuffer all =
                ByteBuffer.allocate(parts.stream().mapToInt(Bytes::size).sum());
        parts.forEach(part -> all.put(part.array, part.offset, part.size));
        return wrap(all.array());
    }

    public int size() {
        return size;
    }

    public boolean isEmpty() {
        return size == 0;
    }

    /** The byte at an index, from 0 to 255. */
    public int get(int index) {
        return array[offset + Objects.checkIndex(index, size)] & 0xff;
    }

    public Bytes slice(int from, int to) {
        return new Bytes(array, offset + Objects.checkFromToIndex(from, to, size), to - from);
    }

    public Bytes from(int start) {
        return slice(start, size);
    }

    public boolean startsWith(Bytes prefix) {
        return size >= prefix.size && slice(0, prefix.size).equals(prefix);
    }

    public byte[] toArray() {
        return Arrays.copyOfRange(array, offset, offset + size);
    }

    /** A view for writing out without a copy. It must only be read. */
    public ByteBuffer view() {
        return ByteBuffer.wrap(array, offset, size);
    }

    public BigInteger unsigned() {
        return new BigInteger(1, array, offset, size);
    }

    public BigInteger signed() {
        return new BigInteger(array, offset, size);
    }

    /** The bytes read as UTF-8, with U+FFFD in place of anything that is not. */
    public String text() {
        return new String(array, offset, size, UTF_8);
    }

    @JsonValue
    public String hex() {
        return "0x" + FastHex.encodeToString(array, offset, size);
    }

    public Bytes keccak() {
        return digest(new Keccak(256));
    }

    public Bytes sha256() {
        return digest(newSha256());
    }

    /** For bytes that come in pieces. */
    public static MessageDigest newSha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-256", e);
        }
    }

    private Bytes digest(MessageDigest digest) {
        digest.update(array, offset, size);
        return wrap(digest.digest());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bytes that
                && Arrays.equals(array, offset, offset + size, that.array, that.offset, that.offset + that.size);
    }

    @Override
    public int hashCode() {
        return view().hashCode();
    }

    @Override
    public String toString() {
        return hex();
    }
}
