package dev.lintel.tests.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.write.Signer;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.web3j.crypto.ECKeyPair;
import org.web3j.crypto.Sign;

/**
 * One client that takes more than its share of a gateway. The gateway must trust loopback as a proxy, so that the client can
 * have any address.
 */
public record Abuser(Lintel gateway, String address) {
    public static final String BEHIND_A_PROXY = "LINTEL_TRUSTED_PROXIES=127.0.0.1";
    public static final String JOBS = "/v1/relay/31337/jobs";
    public static final int LARGEST_BODY = 32 << 20;

    /** Eleven million objects in 32 MiB. */
    public static Buffer emptyObjects() {
        return Buffer.buffer("{\"transactions\":[" + "{},".repeat((LARGEST_BODY - 30) / 3) + "{}]}");
    }

    public String header() {
        return "X-Forwarded-For: " + address;
    }

    public Future<Reply> send(String target, Buffer body, String... headers) {
        return Reply.send(
                gateway.port,
                "POST",
                "localhost",
                target,
                body,
                Stream.concat(Stream.of(header()), Stream.of(headers)).toArray(String[]::new));
    }

    public Reply post(String target, Object json, String... headers) {
        return Rig.join(send(target, Buffer.buffer(Rig.JSON.valueToTree(json).toString()), headers));
    }

    /** Sends all but ten bytes of the largest body, and gives the connection. */
    public Socket stall() throws IOException {
        Socket socket = begin("POST", JOBS, "Content-Length: " + LARGEST_BODY);
        socket.getOutputStream().write(new byte[LARGEST_BODY - 10]);
        return socket;
    }

    /** Sends a whole request with the operator's token, and gives the connection with its answer unread. */
    public Socket ask(String method, String target, String body) throws IOException {
        Socket socket = begin(method, target, gateway.authorization(), "Content-Length: " + body.length());
        socket.getOutputStream().write(body.getBytes(UTF_8));
        return socket;
    }

    public void sendAndLeave(String method, String target, String body) throws IOException {
        ask(method, target, body).close();
    }

    /** Signs in with a key, and gives the answer, or the refusal of its nonce. */
    public Reply signIn(Bytes key) {
        ECKeyPair pair = ECKeyPair.create(key.toArray());
        Address account = new Signer(pair).address();
        Reply nonce = patiently("/v1/auth/nonce", Map.of());
        if (nonce.status() != 200) {
            return nonce;
        }
        String message =
                "localhost wants you to sign in with your Ethereum account:\n%s\n\n\nURI: http://localhost/\nVersion: 1\nChain ID: 31337\nNonce: %s\nIssued At: %s"
                        .formatted(account, nonce.json().get("nonce").asText(), Instant.now());
        Sign.SignatureData parts = Sign.signPrefixedMessage(message.getBytes(UTF_8), pair);
        String signature = "0x"
                + Stream.of(parts.getR(), parts.getS(), parts.getV())
                        .map(HexFormat.of()::formatHex)
                        .collect(joining());
        return patiently("/v1/auth/sign-in", Map.of("message", message, "signature", signature));
    }

    /** Signs in with a key, and gives its way to subscribe. If the sign-in is refused, that gives the refusal. */
    public Supplier<Reply> subscriber(Bytes key) {
        Reply session = signIn(key);
        if (session.status() != 200) {
            return () -> session;
        }
        return () -> patiently(
                "/v1/subscriptions",
                Map.of(
                        "url",
                        "http://127.0.0.1:1/",
                        "types",
                        List.of("royalty.paid"),
                        "publisher",
                        session.json().get("address")),
                "Authorization: Bearer " + session.json().get("token").asText());
    }

    /** So many new keys each subscribe until they are refused. Gives the number of subscriptions made. */
    public long subscribeWithNewKeys(int keys) {
        return IntStream.range(0, keys)
                .mapToObj(i -> subscriber(Bytes.utf8(address + " key " + i).keccak()))
                .mapToLong(subscribe -> Stream.generate(subscribe)
                        .takeWhile(reply -> reply.status() == 201)
                        .count())
                .sum();
    }

    /** Submits jobs of one transaction of a given size until one is refused, and gives every answer. */
    public List<Reply> fillBacklog(Wallet sender, Address to, int bytes) {
        List<Reply> answers = new ArrayList<>();
        long nonce = sender.nonce();
        do {
            answers.add(submit(sender.sign(nonce++, to, Pages.clearing(bytes))));
        } while (answers.get(answers.size() - 1).status() == 202);
        return answers;
    }

    public Reply submit(String signed) {
        return patiently(JOBS, Map.of("transactions", List.of(signed)));
    }

    /** Waits out the limits on a client's rate, and no other refusal. */
    public Reply patiently(String target, Object json, String... headers) {
        Reply reply = post(target, json, headers);
        while (reply.status() == 429 && reply.detail().endsWith("a second.")) {
            LockSupport.parkNanos(20_000_000);
            reply = post(target, json, headers);
        }
        return reply;
    }

    private Socket begin(String method, String target, String... headers) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), gateway.port);
        socket.setReceiveBufferSize(4096);
        socket.setSoTimeout((int) Rig.PATIENCE.toMillis());
        socket.getOutputStream()
                .write((method + " " + target + " HTTP/1.1\r\nHost: localhost\r\n" + header() + "\r\n"
                                + String.join("\r\n", headers) + "\r\n\r\n")
                        .getBytes(UTF_8));
        return socket;
    }
}
