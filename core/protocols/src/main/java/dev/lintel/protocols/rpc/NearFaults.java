package dev.lintel.protocols.rpc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.near.NearNode;
import dev.lintel.protocols.near.NearNode.Reason;
import dev.lintel.protocols.outbound.Exchange;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The one place that reads a NEAR node's errors. nearcore names most in {@code error.cause.name}. For older clients it
 * puts a contract's failure and a missing key in {@code result.error}, as text, and fast-near has only text.
 */
final class NearFaults {
    private static final Pattern PANIC = Pattern.compile(
            "(?s)(?:GuestPanic \\{ panic_msg: \"|Smart contract panicked: )(.*?)(?:\" ?}\\)*|\"\\)+)?$");

    private static final Map<Pattern, Reason> TEXTS = Map.of(
            Pattern.compile("MethodResolveError\\(Method(NotFound|EmptyName)"), Reason.NO_METHOD,
            Pattern.compile("CodeDoesNotExist|^NO_(GLOBAL_)?CONTRACT_CODE|^Contract code for"), Reason.NO_CODE,
            Pattern.compile(
                            "^(UNKNOWN|INVALID)_ACCOUNT|^account \\S+ does not exist while viewing|^Account ID \\S+ is invalid"),
                    Reason.NO_ACCOUNT,
            Pattern.compile("^UNKNOWN_ACCESS_KEY|^access key \\S+ does not exist while viewing"), Reason.NO_KEY);

    private static final Set<String> BEHIND = Set.of(
            "UNKNOWN_BLOCK", "GARBAGE_COLLECTED_BLOCK", "NO_SYNCED_BLOCKS", "NOT_SYNCED_YET", "UNAVAILABLE_SHARD");

    private NearFaults() {}

    /** The chain's own answer, which every endpoint would give, is a {@link Fault#REVERT} that holds the error's JSON. */
    static RpcException ofError(JsonNode error, EndpointUrl source) {
        String name = error.at("/cause/name").asText();
        if (name.equals("CONTRACT_EXECUTION_ERROR")
                || !invalidTransaction(error).isMissingNode()
                || ofCall(error).reason() != Reason.OTHER) {
            return Fault.REVERT.because(error.toString());
        }
        String text = source.scrub(name + " "
                        + (error.path("data").isTextual()
                                ? error.path("data").asText()
                                : error.path("message").asText()))
                .strip();
        if (BEHIND.contains(name) || text.contains("DB Not Found Error")) {
            return Fault.BEHIND.because("answered " + Text.quote(text));
        }
        Fault fault = name.equals("TIMEOUT_ERROR")
                ? Fault.TIMEOUT
                : Faults.ofError(error, source).fault == Fault.RATE ? Fault.RATE : Fault.OTHER;
        return fault.because("answered " + Text.quote(text));
    }

    /** fast-near answers a trap in a contract with a 400 and the JavaScript error's text. */
    static RpcException ofBare(Exchange.Reply reply) {
        String text = reply.body().toString(UTF_8);
        return reply.status() == 400 && text.matches("(?s)\\w*Error: .*")
                ? Fault.REVERT.because(JsonNodeFactory.instance.textNode(text).toString())
                : Faults.ofBareStatus(reply.status(), false);
    }

    /** Reads an {@code error} or a {@code result.error}. A panic is looked for first, since a contract chooses its words. */
    static NearNode.Refused ofCall(JsonNode error) {
        String text = error.isTextual()
                ? error.asText()
                : error.at("/cause/info/vm_error").asText(error.path("data").asText());
        Matcher panic = PANIC.matcher(text);
        if (panic.find()) {
            return new NearNode.Refused(Reason.PANIC, panic.group(1));
        }
        Reason reason = Stream.of(error.at("/cause/name").asText(), text)
                .flatMap(form -> TEXTS.entrySet().stream()
                        .filter(known -> known.getKey().matcher(form).find()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(Reason.OTHER);
        return new NearNode.Refused(reason, text);
    }

    static NearNode.Outcome ofTransaction(JsonNode error) {
        JsonNode invalid = invalidTransaction(error);
        if (invalid.has("InvalidNonce")) {
            return new NearNode.NonceUsed(Wire.nonce(invalid.at("/InvalidNonce/ak_nonce")));
        }
        return invalid.has("InvalidAccessKeyError")
                ? new NearNode.KeyRefused()
                : new NearNode.Failed(invalid.toString());
    }

    private static JsonNode invalidTransaction(JsonNode error) {
        return error.at("/data/TxExecutionError/InvalidTxError");
    }
}
