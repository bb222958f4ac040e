package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Text;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.SocketAddress;
import java.util.stream.Stream;

/** An HTTP response. {@code whole} is false if the connection broke before the body's end. */
public record Reply(int status, MultiMap headers, Bytes body, boolean whole) {
    private static final HttpClient CLIENT = Rig.VERTX.createHttpClient(
            new HttpClientOptions().setMaxHeaderSize(1 << 16), new PoolOptions().setHttp1MaxSize(512));

    /** Opens a request to a loopback port. The target is sent exactly as given, and headers are "Name: value". */
    public static Future<HttpClientRequest> open(
            int port, String method, String host, String target, String... headers) {
        RequestOptions options = new RequestOptions()
                .setMethod(HttpMethod.valueOf(method))
                .setServer(SocketAddress.inetSocketAddress(port, "127.0.0.1"))
                .setHost(host)
                .setPort(port)
                .setURI(target);
        Stream.of(headers)
                .map(header -> header.split(": ", 2))
                .forEach(header -> options.addHeader(header[0], header[1]));
        return CLIENT.request(options);
    }

    public static Future<Reply> send(
            int port, String method, String host, String target, Buffer body, String... headers) {
        // The body's handlers are set before the request is sent, so that none of it can arrive ahead of them.
        return open(port, method, host, target, headers).compose(request -> {
            Future<Reply> reply = request.response().compose(Reply::collect);
            return (body == null ? request.end() : request.end(body)).transform(sent -> reply);
        });
    }

    /** A GET on a new connection in exactly this version, which trusts only the certificate given. Only a name under .test is checked against it. */
    public static Reply overTls(int port, String host, String target, String trusted, HttpVersion version) {
        HttpClient client = Rig.VERTX.createHttpClient(new HttpClientOptions()
                .setSsl(true)
                .setForceSni(true)
                .setUseAlpn(true)
                .setProtocolVersion(version)
                .setVerifyHost(host.endsWith(".test"))
                .setSslHandshakeTimeout(Rig.PATIENCE.toSeconds())
                .setTrustOptions(new PemTrustOptions().addCertValue(Buffer.buffer(trusted))));
        try {
            return Rig.join(client.request(new RequestOptions()
                            .setServer(SocketAddress.inetSocketAddress(port, "127.0.0.1"))
                            .setHost(host)
                            .setPort(port)
                            .setURI(target))
                    .compose(request -> request.send()
                            .compose(response -> response.version() == version
                                    ? collect(response)
                                    : Future.failedFuture("it spoke " + response.version()))));
        } finally {
            client.close();
        }
    }

    public static Future<Reply> collect(HttpClientResponse response) {
        Buffer body = Buffer.buffer();
        return response.handler(body::appendBuffer)
                .end()
                .transform(end -> Future.succeededFuture(new Reply(
                        response.statusCode(), response.headers(), Bytes.wrap(body.getBytes()), end.succeeded())));
    }

    public String text() {
        return body.text();
    }

    public JsonNode json() {
        return Rig.json(text());
    }

    public String header(String name) {
        return headers.get(name);
    }

    public boolean isHit() {
        return "lintel; hit".equals(header("Cache-Status"));
    }

    public String detail() {
        return json().path("detail").asText();
    }

    public void assertProblem(int expected, String phrase) {
        assertThat(status).as("%s", text()).isEqualTo(expected);
        assertThat(detail()).contains(phrase);
    }

    @Override
    public String toString() {
        return status + " " + header("Cache-Status") + " " + Text.quote(text());
    }
}
