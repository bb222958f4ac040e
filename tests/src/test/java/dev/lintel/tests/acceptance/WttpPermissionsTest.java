package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.ESP;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.wttp.WttpMethod;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.WttpSite;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the API says that an account may do on a WTTP site. */
class WttpPermissionsTest {
    private final WttpSite site = WttpSite.deploy(ESP);

    @Test
    void permissionsSayWhatAnAccountMayDoAndThroughWhichRole() {
        Bytes editors = Bytes.utf8("EDITORS").keccak();
        Bytes siteAdmins = Bytes.utf8("SITE_ADMIN_ROLE").keccak();
        Address editor = account("1");
        Address siteAdmin = account("2");
        Address banned = account("3");
        site.put("/a", "page")
                .grant(editors, editor)
                .grant(siteAdmins, siteAdmin)
                .grant(Bytes.utf8("BLACKLIST_ROLE").keccak(), banned)
                .define(
                        "/a",
                        new WttpSite.Rules()
                                .role(WttpMethod.PATCH, editors)
                                .role(WttpMethod.DELETE, siteAdmins)
                                .only(
                                        WttpMethod.HEAD,
                                        WttpMethod.GET,
                                        WttpMethod.PUT,
                                        WttpMethod.PATCH,
                                        WttpMethod.DELETE));

        // HEAD GET PUT PATCH DELETE OPTIONS LOCATE DEFINE
        assertThat(summary(Anvil.OWNER, "/a")).isEqualTo("admin admin admin admin admin admin admin admin");
        assertThat(summary(editor, "/a")).isEqualTo("public public 403 resource-role 403 405 public 405");
        assertThat(summary(siteAdmin, "/a")).isEqualTo("public public 403 403 site-admin 405 public 405");
        assertThat(summary(banned, "/a")).isEqualTo("403 403 403 403 403 405 403 405");
        assertThat(summary(editor, "/new")).isEqualTo("404 404 403 404 404 public 404 403");
        assertThat(permissions(editor, "/a").at("/methods/PATCH/role").asText()).isEqualTo(editors.hex());
        assertThat(permissions(editor, "/a").at("/methods/DELETE/roleName").asText())
                .isEqualTo("SITE_ADMIN_ROLE");
        assertThat(List.of(permissions(banned, "/a"), permissions(Anvil.OWNER, "/a")))
                .extracting(it -> it.get("blacklisted").asBoolean())
                .containsExactly(true, false);
        assertThat(LINTEL.api("/v1/wttp/31337/" + site.address() + "/permissions?path=/a")
                        .detail())
                .contains("account is missing");
    }

    private String summary(Address account, String path) {
        return permissions(account, path)
                .get("methods")
                .valueStream()
                .map(it -> it.get(it.get("allowed").asBoolean() ? "through" : "status")
                        .asText())
                .collect(joining(" "));
    }

    private JsonNode permissions(Address account, String path) {
        return LINTEL.api("/v1/wttp/31337/" + site.address() + "/permissions?path=" + path + "&account=" + account)
                .json();
    }

    private static Address account(String digit) {
        return new Address("0x" + digit.repeat(40));
    }
}
