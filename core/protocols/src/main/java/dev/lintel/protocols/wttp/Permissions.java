package dev.lintel.protocols.wttp;

import java.util.Map;
import java.util.Optional;

/** What an account may do on one path of a site, at one block. */
public record Permissions(
        long blockNumber, boolean admin, boolean siteAdmin, boolean blacklisted, Map<WttpMethod, Verdict> methods) {
    /** The way by which an account is let in. */
    public enum Through {
        ADMIN,
        SITE_ADMIN,
        RESOURCE_ROLE,
        PUBLIC
    }

    public sealed interface Verdict {
        record Allowed(Through through, Role role) implements Verdict {}

        /** {@code needs} is the role that would have let the account in, if a role is what it lacks. */
        record Refused(int status, String reason, Optional<Role> needs) implements Verdict {}
    }
}
