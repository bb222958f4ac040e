package dev.lintel.protocols.web4;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.near.AppKey;
import dev.lintel.protocols.near.FunctionCall;
import dev.lintel.protocols.near.NearNode;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * A {@code POST /web4/contract/{id}/{method}}.
 *
 * @param callback the value of {@code web4_callback_url}, not yet checked
 */
public record Submission(FunctionCall call, Optional<String> callback) {
    private static final String PREFIX = "web4_";
    private static final BigInteger DEFAULT_GAS = BigInteger.valueOf(300_000_000_000_000L);
    private static final int ATTEMPTS = 4;

    /** The {@code web4_} fields come from the query, or from the body, which loses them. Any other body goes as it is. */
    public static Submission of(Web4Url url, Bytes body, boolean isForm) {
        Web4Url.Method method = url.method().orElseThrow();
        Map<String, String> options = new HashMap<>();
        url.query().forEach((name, values) -> options.put(name, values.get(0)));
        Bytes arguments = body;
        if ((isForm ? FormArguments.parse(body) : Web4Json.read(body).orElse(null)) instanceof ObjectNode object) {
            List<String> ours = object.propertyStream()
                    .map(Map.Entry::getKey)
                    .filter(name -> name.startsWith(PREFIX))
                    .toList();
            ours.forEach(name -> options.put(
                    name,
                    object.get(name).isValueNode()
                            ? object.get(name).asText("")
                            : object.get(name).toString()));
            arguments = isForm || !ours.isEmpty() ? Web4Json.write(object.remove(ours)) : body;
        }
        return of(method, arguments, options);
    }

    public static Submission of(Web4Url.Method method, Bytes arguments, Map<String, String> options) {
        return new Submission(
                new FunctionCall(
                        method.contract(),
                        method.name(),
                        arguments,
                        amount(options, "web4_gas", 64).orElse(DEFAULT_GAS),
                        amount(options, "web4_deposit", 128).orElse(BigInteger.ZERO)),
                option(options, "web4_callback_url"));
    }

    /** Gives the call's result, or nothing if this key cannot send it and the wallet must. Fails if the call does. */
    public Uni<Optional<Bytes>> send(NearNode node, AccountId signer, AppKey key) {
        if (call.deposit().signum() > 0) {
            return Uni.createFrom().item(Optional.empty());
        }
        return node.accessKey(signer, key.publicKey())
                .chain(found -> found.filter(access -> access.allows(call))
                        .map(access -> node.finalBlockHash()
                                .chain(hash -> attempt(
                                        nonce -> node.send(call.signed(signer, key, nonce, hash)), access.nonce(), 1)))
                        .orElse(Uni.createFrom().item(Optional.empty())));
    }

    /** Two requests of one user can read the same nonce, and the later one then takes the next. */
    private Uni<Optional<Bytes>> attempt(
            Function<BigInteger, Uni<NearNode.Outcome>> send, BigInteger lastNonce, int attempt) {
        return send.apply(lastNonce.add(BigInteger.ONE)).chain(outcome -> {
            if (outcome instanceof NearNode.NonceUsed used) {
                return attempt < ATTEMPTS
                        ? attempt(send, used.latest(), attempt + 1)
                        : Uni.createFrom()
                                .failure(Problem.CONFLICT.because(
                                        "Other transactions of this key keep coming first. This one was not sent."));
            }
            if (outcome instanceof NearNode.Failed failed) {
                throw Problem.REVERTED.because(
                        "The call to " + call.receiver() + " failed: " + Text.quote(failed.message()) + ".");
            }
            return Uni.createFrom()
                    .item(outcome instanceof NearNode.Succeeded done ? Optional.of(done.value()) : Optional.empty());
        });
    }

    private static Optional<BigInteger> amount(Map<String, String> options, String name, int bits) {
        return option(options, name)
                .map(text -> Optional.of(text)
                        .filter(it -> it.matches("[0-9]{1,39}"))
                        .map(BigInteger::new)
                        .filter(it -> it.bitLength() <= bits)
                        .orElseThrow(() -> Problem.BAD_REQUEST.because(name + " must be a whole number of at most "
                                + bits + " bits, not " + Text.quote(text) + ".")));
    }

    private static Optional<String> option(Map<String, String> options, String name) {
        return Optional.ofNullable(options.get(name)).map(String::strip).filter(text -> !text.isEmpty());
    }
}
