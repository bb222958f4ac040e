package dev.lintel.protocols.wttp;

import dev.lintel.protocols.chain.Bytes;
import java.util.Map;
import java.util.Optional;

/** A role of a site's access control. */
public record Role(Bytes id) {
    public static final Role ADMIN = new Role(Bytes.wrap(new byte[32]));
    static final Role PUBLIC = new Role(Bytes.fromHex("0x" + "ff".repeat(32)));
    static final Role BLACKLIST = hashOf("BLACKLIST_ROLE");

    private static final Map<Role, String> NAMES = Map.of(
            ADMIN,
            "DEFAULT_ADMIN_ROLE",
            PUBLIC,
            "PUBLIC_ROLE",
            BLACKLIST,
            "BLACKLIST_ROLE",
            hashOf("SITE_ADMIN_ROLE"),
            "SITE_ADMIN_ROLE",
            hashOf("INTRA_SITE_COMMUNICATION"),
            "INTRA_SITE_ROLE");

    /** Reads a role's id, or its name, whose hash the id is. Empty for hex that is not 32 bytes, which is a slip. */
    public static Optional<Role> parse(String text) {
        if (text.isEmpty() || text.startsWith("0x")) {
            return Bytes.tryHex(text).filter(id -> id.size() == 32).map(Role::new);
        }
        return NAMES.entrySet().stream()
                .filter(known -> known.getValue().equals(text))
                .map(Map.Entry::getKey)
                .findFirst()
                .or(() -> Optional.of(hashOf(text)));
    }

    /** Empty for a role that a site made for itself, whose name is not on chain. */
    public Optional<String> name() {
        return Optional.ofNullable(NAMES.get(this));
    }

    private static Role hashOf(String name) {
        return new Role(Bytes.utf8(name).keccak());
    }

    @Override
    public String toString() {
        return name().map(known -> known + " (" + id + ")").orElse(id.hex());
    }
}
