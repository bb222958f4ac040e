package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.HookStage.CHAIN;
import static dev.lintel.tests.rig.HookStage.ESP;
import static dev.lintel.tests.rig.HookStage.LINTEL;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.esp.EspFormat;
import dev.lintel.tests.rig.HookStage;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each plan is signed and mined on the published contracts, and its result is read through the gateway. */
class PrepareTest {
    private final Wallet owner = Wallet.on(CHAIN);
    private final Wallet other = Wallet.on(CHAIN);
    private final WttpSite site = WttpSite.deploy(ESP, owner.address());

    @Test
    void aFileIsCutToFitTheGasCapAndIsVisibleOnceItsJobIsMined() {
        put("/é à.html", Bytes.utf8("old"));
        LINTEL.level(CHAIN);
        assertThat(get("/%C3%A9%20%C3%A0.html").text()).isEqualTo("old");

        Bytes body = Rig.noise(1, 60_000);
        JsonNode plan = put("/é à.html", body, "contentType", "text/html; charset=UTF-8", "contentLanguage", "en-GB");

        Reply page = get("/%C3%A9%20%C3%A0.html");
        assertThat(List.of(page.body(), page.header("Content-Type"), page.header("Content-Language")))
                .isEqualTo(List.of(body, "text/html; charset=utf-8", "en-GB"));
        assertThat(plan.get("transactions"))
                .hasSize(4)
                .allSatisfy(
                        it -> assertThat(Wallet.quantity(it, "gas").longValue()).isLessThanOrEqualTo(1 << 24));
        long used = Long.decode(CHAIN.rpc("eth_getBlockByNumber", "latest", false)
                .get("gasUsed")
                .asText());
        assertThat(Wallet.quantity(plan.at("/transactions/3"), "gas").longValue())
                .isBetween(used, used * 5 / 4);
    }

    @Test
    void laterLimitsHoldForTheLongestPathAndALargeHeader() {
        String path = "/" + "p".repeat(1023);
        write("wttp.define", "path", path, "cacheControl", "no-cache, x=" + "y".repeat(3000));
        Bytes body = Rig.noise(2, 2 * 16_384 + 1);
        put(path, body);
        assertThat(get(path).body()).isEqualTo(body);
    }

    @Test
    void exactlyTheRoyaltyOwedIsSentAndARepeatedChunkIsWaived() {
        Bytes known = Rig.noise(3, 16_384);
        Bytes fresh = Rig.noise(4, 16_384);
        BigInteger royalty =
                CHAIN.number(ESP.registry(), "getDataPointRoyalty(bytes32)", ESP.register(known, other.address()));
        Bytes body = Bytes.concat(List.of(fresh, known, fresh, known, Bytes.utf8("end of repeats")));

        JsonNode plan = put("/repeats.bin", body);

        assertThat(get("/repeats.bin").body()).isEqualTo(body);
        assertThat(plan.at("/cost/royalties").asText())
                .isEqualTo(royalty.shiftLeft(1).toString());
        assertThat(new BigInteger(plan.at("/cost/total").asText()))
                .isEqualTo(new BigInteger(plan.at("/cost/gas").asText()).add(royalty.shiftLeft(1)));
        assertThat(CHAIN.balance(site.address())).isZero();
        assertThat(plan.get("waived").toString()).isEqualTo("[\"" + EspFormat.addressOf(fresh) + "\"]");
        assertThat(plan.at("/warnings/0").asText()).contains("waived");
    }

    @Test
    void aFileIsPatchedAppendedToEmptiedAndDeleted() {
        put("/a.txt", Bytes.utf8("patch one "));
        write("wttp.patch", "path", "/a.txt", "body", Bytes.utf8("patch two"));
        write("wttp.patch", "path", "/a.txt", "body", Bytes.utf8("patch ONE "), "chunkIndex", 0);
        assertThat(get("/a.txt").text()).isEqualTo("patch ONE patch two");
        prepare(owner, "wttp.patch", "path", "/a.txt", "body", Bytes.utf8("x"), "chunkIndex", 3)
                .assertProblem(416, "the next index is 2");
        put("/a.txt", Bytes.EMPTY);
        assertThat(get("/a.txt").status()).isEqualTo(204);
        write("wttp.delete", "path", "/a.txt");
        assertThat(get("/a.txt").status()).isEqualTo(404);
        prepare(owner, "wttp.delete", "path", "/a.txt").assertProblem(404, "nothing at '/a.txt'");
    }

    @Test
    void headersPresetsAndRedirectsReachTheReader() {
        put("/h", Bytes.utf8("headers"));
        Map.of(
                        "static-website",
                        "public, max-age=3600",
                        "dynamic-api",
                        "no-store",
                        "immutable",
                        "public, max-age=31536000, immutable")
                .forEach((preset, cacheControl) -> {
                    write("wttp.define", "path", "/h", "preset", preset);
                    assertThat(List.of(get("/h").text(), get("/h").header("Cache-Control")))
                            .containsExactly("headers", cacheControl);
                });
        write("wttp.defineDefault", "origins", List.of("https://example.org"));
        write("wttp.define", "path", "/old", "redirect", Map.of("code", 308, "location", "/h"));
        Reply moved = get("/old");
        assertThat(List.of(moved.status(), moved.header("Location"), moved.header("Access-Control-Allow-Origin")))
                .containsExactly(308, "/h", "https://example.org");
        assertThat(prepare(owner, "wttp.define", "path", "/h", "immutableFlag", true)
                        .json()
                        .at("/warnings/0")
                        .asText())
                .contains("405", "GET included");
    }

    @Test
    void anAccountIsToldWhichRoleItLacksUntilItIsGranted() {
        String editor = Bytes.utf8("EDITOR").keccak().hex();
        Object[] small = {"path", "/r", "body", Bytes.utf8("by the editor")};
        prepare(other, "wttp.put", small).assertProblem(403, "needs the role DEFAULT_ADMIN_ROLE");
        prepare(other, "wttp.createRole", "role", "EDITOR").assertProblem(403, "needs the role SITE_ADMIN_ROLE");

        write("wttp.createRole", "role", "EDITOR");
        write("wttp.define", "path", "/r", "roles", Map.of("PUT", "EDITOR"));
        prepare(other, "wttp.put", small).assertProblem(403, editor);
        write("wttp.grantRole", "role", editor, "account", other.address());
        assertThat(prepare(other, "wttp.put", small).status()).isEqualTo(200);
        prepare(other, "wttp.put", "path", "/r", "body", Rig.noise(5, 40_000))
                .assertProblem(403, "PATCH. At '/r' that needs the role DEFAULT_ADMIN_ROLE");
        write("wttp.define", "path", "/secret", "roles", Map.of("GET", "DEFAULT_ADMIN_ROLE", "DEFINE", "EDITOR"));
        prepare(other, "wttp.define", "path", "/secret", "cache", "long").assertProblem(409, "Give a preset");
        write("wttp.revokeRole", "role", "EDITOR", "account", other.address());
        prepare(other, "wttp.put", small).assertProblem(403, editor);
    }

    @Test
    void aDataPointIsRegisteredPaidForCollectedOnAndHandedOver() {
        Bytes data = Bytes.utf8("relayed point");
        String point = EspFormat.addressOf(data).hex();
        Address bank = HookStage.newAddress();
        owner.write(LINTEL, "esp.register", "body", data);
        owner.prepare(LINTEL, "esp.collect").assertProblem(409, "has 0 wei");
        other.write(LINTEL, "esp.register", "body", data);
        BigInteger earned = ESP.balance(owner.address());
        owner.write(LINTEL, "esp.collect", "withdrawTo", bank);
        assertThat(CHAIN.balance(bank)).isPositive().isEqualTo(earned);

        other.prepare(LINTEL, "esp.changePublisher", "dataPoint", point, "publisher", bank)
                .assertProblem(403, owner.address().hex());
        owner.write(LINTEL, "esp.changePublisher", "dataPoint", point, "publisher", bank);
        assertThat(LINTEL.api("/v1/esp/31337/data-points/" + point + "/royalty")
                        .json()
                        .get("publisher")
                        .asText())
                .isEqualTo(bank.hex());
        owner.prepare(LINTEL, "esp.register", "body", Rig.noise(6, 32_768))
                .assertProblem(400, "more than the 16777216 gas");
    }

    @Test
    void aWrongRequestIsExplained() {
        Bytes x = Bytes.utf8("x");
        prepare(owner, "wttp.post").assertProblem(400, "must be one of wttp.put");
        prepare(owner, "wttp.delete", "path", "/a", "body", x).assertProblem(400, "Unknown field 'body'");
        prepare(owner, "wttp.put", "path", "a", "body", x).assertProblem(400, "begins with /");
        prepare(owner, "wttp.put", "path", "/a", "body", "not base64!").assertProblem(400, "must be base64");
        prepare(owner, "wttp.put", "path", "/a", "body", x, "contentType", "text/plain; charset=koi8-r")
                .assertProblem(400, "no code for the charset 'koi8-r'");
        prepare(owner, "wttp.define", "path", "/a").assertProblem(400, "at least one of preset");
        owner.prepare(LINTEL, "wttp.delete", "site", other.address(), "path", "/a")
                .assertProblem(400, "not a WTTP site");
        assertThat(prepare(owner, "wttp.put", "path", "/a", "body", x, "contentType", "video/mp4")
                        .json()
                        .at("/warnings/0")
                        .asText())
                .contains("served as application/octet-stream");
    }

    private JsonNode put(String path, Bytes body, Object... more) {
        return write(
                "wttp.put",
                Stream.concat(Stream.of("path", path, "body", body), Stream.of(more))
                        .toArray());
    }

    private JsonNode write(String operation, Object... fields) {
        return owner.write(LINTEL, operation, onSite(fields));
    }

    private Reply prepare(Wallet by, String operation, Object... fields) {
        return by.prepare(LINTEL, operation, onSite(fields));
    }

    private Object[] onSite(Object... fields) {
        return Stream.concat(Stream.of("site", site.address()), Stream.of(fields))
                .toArray();
    }

    private Reply get(String target) {
        return LINTEL.get(site.host(), target);
    }
}
