package dev.lintel.functions.wttp;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.wttp.Permissions;
import dev.lintel.protocols.wttp.Role;
import dev.lintel.protocols.wttp.WttpMethod;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What an account may do on a path, as the API shows it. */
record PermissionsView(
        long blockNumber, boolean admin, boolean siteAdmin, boolean blacklisted, Map<WttpMethod, Verdict> methods) {
    /** {@code role} is the one that allows the method, or the one that it needs. */
    record Verdict(
            boolean allowed,
            @Nullable String through,
            @Nullable Integer status,
            @Nullable String reason,
            @Nullable Bytes role,
            @Nullable String roleName) {
        static Verdict of(Permissions.Verdict verdict) {
            if (verdict instanceof Permissions.Verdict.Refused refused) {
                return new Verdict(
                        false,
                        null,
                        refused.status(),
                        refused.reason(),
                        refused.needs().map(Role::id).orElse(null),
                        refused.needs().flatMap(Role::name).orElse(null));
            }
            Permissions.Verdict.Allowed allowed = (Permissions.Verdict.Allowed) verdict;
            return new Verdict(
                    true,
                    Text.word(allowed.through()),
                    null,
                    null,
                    allowed.role().id(),
                    allowed.role().name().orElse(null));
        }
    }

    static PermissionsView of(Permissions found) {
        Map<WttpMethod, Verdict> methods = new EnumMap<>(WttpMethod.class);
        found.methods().forEach((method, verdict) -> methods.put(method, Verdict.of(verdict)));
        return new PermissionsView(found.blockNumber(), found.admin(), found.siteAdmin(), found.blacklisted(), methods);
    }
}
