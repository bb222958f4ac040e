package dev.lintel.functions.web4;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.functions.http.ApiBodies;
import dev.lintel.functions.http.Asset;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.http.WriteLimiter;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.near.FunctionCall;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.runtime.Resources;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.web4.Submission;
import dev.lintel.protocols.web4.Web4Protocol;
import dev.lintel.protocols.web4.Web4Url;
import dev.lintel.schemas.Json;
import dev.lintel.service.http.Query;
import dev.lintel.settings.Settings;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** {@code /web4/login}, {@code /web4/logout}, {@code /web4/sign} and {@code POST /web4/contract}, on an app's host. */
@Singleton
class WalletRoutes {
    static final String SCRIPT = "/web4/wallet-adapter.js";

    private static final String CALLBACK = "web4_callback_url";
    private static final String PAGE = Resources.text(WalletRoutes.class, "wallet.html");

    private final Web4Protocol web4;
    private final ApiBodies bodies;
    private final WriteLimiter writes;
    private final Optional<String> wallets;

    /** Read when it is first asked for, so that it is no part of the start. */
    private static final class Library {
        static final Optional<Asset> SCRIPT = Asset.optional(WalletRoutes.class, "wallet-adapter.js");
    }

    /** What the wallet's page is to do. With no call, it logs in. */
    private record Task(
            String contractId,
            String callbackUrl,
            @Nullable Signing call,
            String network,
            String app,
            @Nullable String manifest) {}

    private record Signing(String signerId, String methodName, String args, String gas, String deposit) {}

    /** One of these routes. */
    interface Page {
        void answer(HttpServerRequest http, Session session, Web4Url url);
    }

    WalletRoutes(SiteReaders readers, ApiBodies bodies, WriteLimiter writes, Settings settings) {
        this.web4 = readers.of(Web4Protocol.class);
        this.bodies = bodies;
        this.writes = writes;
        this.wallets = settings.nearWallets();
    }

    Optional<Page> pageAt(String path) {
        return Optional.ofNullable(
                switch (path.replaceFirst("/$", "")) {
                    case "/web4/login" -> this::login;
                    case "/web4/login/complete" -> WalletRoutes::complete;
                    case "/web4/logout" -> WalletRoutes::logout;
                    case "/web4/sign" -> this::sign;
                    case SCRIPT -> (Page) (http, session, url) -> script().send(http);
                    default -> null;
                });
    }

    /** With the user's key if that can send it, and otherwise by way of the wallet, which asks the user. */
    Uni<?> post(HttpServerRequest http, Session session, Web4Url url) {
        AccountId account = session.account().orElse(null);
        if (account == null) {
            Replies.redirect(http, "/web4/login");
            return Uni.createFrom().voidItem();
        }
        writes.admit(http);
        boolean isForm = requireNonNullElse(http.getHeader("Content-Type"), "")
                .toLowerCase(Locale.ROOT)
                .startsWith("application/x-www-form-urlencoded");
        return bodies.bytes(http).map(body -> Submission.of(url, body, isForm)).chain(submission -> {
            String callback = session.callback(submission.callback());
            return session.key()
                    .map(key -> submission.send(web4.node(url.account().network()), account, key))
                    .orElse(Uni.createFrom().item(Optional.empty()))
                    .invoke(result -> {
                        if (result.isEmpty()) {
                            Replies.redirect(http, signingPage(submission.call(), callback));
                        } else if (isForm) {
                            Replies.redirect(http, callback);
                        } else {
                            Replies.bytes(http, "application/json; charset=utf-8", result.get());
                        }
                    });
        });
    }

    private void login(HttpServerRequest http, Session session, Web4Url url) {
        Map<String, String> query = query(url);
        show(
                http,
                url,
                given(query, "web4_contract_id").map(AccountId::new).orElse(url.account()),
                session.callback(given(query, CALLBACK)),
                null);
    }

    private static void complete(HttpServerRequest http, Session session, Web4Url url) {
        Map<String, String> query = query(url);
        String callback = session.callback(Optional.of(required(query, CALLBACK)));
        given(query, "account_id")
                .map(AccountId::new)
                .ifPresent(account -> session.set(Session.ACCOUNT, Optional.of(account.text())));
        Replies.redirect(http, callback);
    }

    private static void logout(HttpServerRequest http, Session session, Web4Url url) {
        String callback = session.callback(given(query(url), CALLBACK));
        session.set(Session.ACCOUNT, Optional.empty());
        session.set(Session.KEY, Optional.empty());
        Replies.redirect(http, callback);
    }

    private void sign(HttpServerRequest http, Session session, Web4Url url) {
        AccountId account = session.account().orElse(null);
        if (account == null) {
            Replies.redirect(http, "/web4/login");
            return;
        }
        Map<String, String> query = query(url);
        Submission submission = Submission.of(
                new Web4Url.Method(
                        new AccountId(required(query, "web4_contract_id")), required(query, "web4_method_name")),
                Bytes.tryBase64(query.getOrDefault("web4_args", ""))
                        .orElseThrow(() -> Problem.BAD_REQUEST.because("web4_args must be base64.")),
                query);
        FunctionCall call = submission.call();
        show(
                http,
                url,
                call.receiver(),
                session.callback(submission.callback()),
                new Signing(
                        account.text(),
                        call.method(),
                        Base64.getEncoder().encodeToString(call.arguments().toArray()),
                        call.gas().toString(),
                        call.deposit().toString()));
    }

    /** The page cannot be framed, since its one button is what stands between a link and a signature. */
    private void show(
            HttpServerRequest http, Web4Url url, AccountId contract, String callback, @Nullable Signing call) {
        script();
        Task task = new Task(
                contract.text(),
                callback,
                call,
                url.account().network().word(),
                url.account().text(),
                wallets.orElse(null));
        http.response().putHeader("Content-Security-Policy", "frame-ancestors 'none'");
        Replies.text(http, "text/html; charset=utf-8", PAGE.replace("{{task}}", Replies.escape(Json.write(task))));
    }

    private static Asset script() {
        return Library.SCRIPT.orElseThrow(() ->
                Problem.UNAVAILABLE.because("This gateway was built without npm, so it has no NEAR wallet library."));
    }

    private static String signingPage(FunctionCall call, String callback) {
        return "/web4/sign?web4_contract_id=" + call.receiver()
                + "&web4_method_name=" + Percent.encode(call.method())
                + "&web4_args="
                + Percent.encode(
                        Base64.getEncoder().encodeToString(call.arguments().toArray()))
                + "&web4_gas=" + call.gas() + "&web4_deposit=" + call.deposit() + "&" + CALLBACK + "="
                + Percent.encode(callback);
    }

    private static Map<String, String> query(Web4Url url) {
        return url.query().entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, values -> values.getValue().get(0)));
    }

    private static Optional<String> given(Map<String, String> query, String name) {
        return Optional.ofNullable(query.get(name)).filter(text -> !text.isEmpty());
    }

    private static String required(Map<String, String> query, String name) {
        return given(query, name).orElseThrow(() -> Query.missing(name));
    }
}
