package dev.lintel.protocols.wttp;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.Site;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;

/**
 * Finds what an account may do by simulating each method from it, so the site itself is the judge. A site has no getter
 * for a method's role, but its refusal of a stranger names it.
 */
final class PermissionProbe {

    private final Node node;
    private final Site site;
    private final String path;
    private final Address account;

    private record AccountRoles(
            BlockRef block, Role siteAdminRole, boolean admin, boolean siteAdmin, boolean blacklisted) {}

    PermissionProbe(Node node, Site site, String path, Address account) {
        this.node = node;
        this.site = site;
        this.path = path;
        this.account = account;
    }

    Uni<Permissions> run() {
        return node.blockToRead()
                .chain(this::roles)
                .chain(roles -> Multi.createFrom()
                        .iterable(SiteAbi.implemented())
                        .onItem()
                        .transformToUniAndMerge(
                                method -> verdict(method, roles).map(verdict -> Map.entry(method, verdict)))
                        .collect()
                        .asMap(Map.Entry::getKey, Map.Entry::getValue)
                        .map(verdicts -> {
                            Map<WttpMethod, Permissions.Verdict> all = new EnumMap<>(verdicts);
                            all.put(WttpMethod.LOCATE, requireNonNull(verdicts.get(WttpMethod.GET)));
                            return new Permissions(
                                    roles.block.number(), roles.admin, roles.siteAdmin, roles.blacklisted, all);
                        }));
    }

    /** The site says that an admin has every role, the blacklist's included. */
    private Uni<AccountRoles> roles(BlockRef block) {
        return read(SiteAbi.SITE_ADMIN_ROLE.encode(), "(bytes32)", block)
                .map(values -> new Role(values.bytes(0)))
                .chain(siteAdminRole -> Uni.combine()
                        .all()
                        .unis(has(Role.ADMIN, block), has(siteAdminRole, block), has(Role.BLACKLIST, block))
                        .with((admin, siteAdmin, listed) ->
                                new AccountRoles(block, siteAdminRole, admin, siteAdmin, listed && !admin)));
    }

    private Uni<Permissions.Verdict> verdict(WttpMethod method, AccountRoles roles) {
        return simulate(method, account, roles.block).chain(result -> {
            if (result instanceof CallResult.Reverted revert) {
                return Uni.createFrom().item(refused(method, revert));
            }
            if (roles.admin) {
                return Uni.createFrom().item(new Permissions.Verdict.Allowed(Permissions.Through.ADMIN, Role.ADMIN));
            }
            return simulate(method, Address.STRANGER, roles.block)
                    .map(other -> roleNamedBy(other)
                            .map(role -> new Permissions.Verdict.Allowed(
                                    role.equals(roles.siteAdminRole)
                                            ? Permissions.Through.SITE_ADMIN
                                            : Permissions.Through.RESOURCE_ROLE,
                                    role))
                            .orElse(new Permissions.Verdict.Allowed(Permissions.Through.PUBLIC, Role.PUBLIC)));
        });
    }

    private Permissions.Verdict refused(WttpMethod method, CallResult.Reverted revert) {
        Optional<Role> needs = roleNamedBy(revert);
        if (needs.equals(Optional.of(Role.PUBLIC))) {
            return new Permissions.Verdict.Refused(
                    403, "The method is public, but the account is on the blacklist.", needs);
        }
        return CurrentSites.refusal(revert.data(), method, path)
                .map(refusal ->
                        new Permissions.Verdict.Refused(refusal.problem().status(), refusal.detail(), needs))
                .orElseGet(() -> new Permissions.Verdict.Refused(
                        400, "The site reverted " + Reverts.describe(revert) + ".", needs));
    }

    private static Optional<Role> roleNamedBy(CallResult result) {
        return result instanceof CallResult.Reverted revert
                ? SiteAbi.FORBIDDEN.match(revert.data()).map(error -> new Role(error.bytes(1)))
                : Optional.empty();
    }

    private Uni<CallResult> simulate(WttpMethod method, Address from, BlockRef block) {
        return node.call(new Call(from, site.contract(), SiteAbi.plainCall(method, path), BigInteger.ZERO), block);
    }

    private Uni<Boolean> has(Role role, BlockRef block) {
        return read(SiteAbi.HAS_ROLE.encode(role.id(), account), "(bool)", block)
                .map(values -> values.flag(0));
    }

    private Uni<Values> read(Bytes calldata, String types, BlockRef block) {
        return node.call(Call.to(site.contract(), calldata), block)
                .map(result -> Reverts.returned(result, types)
                        .orElseThrow(() -> WttpProtocol.notASite(
                                site, "it lacks the roles of one, or is of WTTP 2, whose permissions are not read")));
    }
}
