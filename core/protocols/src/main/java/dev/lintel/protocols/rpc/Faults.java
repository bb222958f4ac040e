package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.failure.Text;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The one place that reads providers' errors. A code alone does not settle it: code 3 is a revert but also Alchemy's
 * "unknown block", and -32005 is both a log range and a rate limit. So the forms are tried in order.
 */
final class Faults {
    private record Form(Fault fault, Pattern words, Set<Integer> codes) {
        Form(Fault fault, String words, Integer... codes) {
            this(fault, Pattern.compile(words, Pattern.CASE_INSENSITIVE), Set.of(codes));
        }
    }

    /** A contract chooses its revert reason, so a message that begins this way is not searched for other forms. */
    private static final Pattern CERTAIN_REVERT = Pattern.compile("(?i)^(execution reverted|VM Exception|revert)");

    private static final String GAS_WORDS =
            "out ?of ?gas|gas required exceeds|intrinsic gas too low|gas (limit|cap|allowance)";
    private static final Pattern OUT_OF_GAS = Pattern.compile("(?i)" + GAS_WORDS);
    private static final Pattern REVERT_DATA = Pattern.compile("(?:Reverted )?(0x[0-9a-fA-F]*)");

    private static final int LIMIT_EXCEEDED = -32005;

    /** A reply can have megabytes, and each form would search them all. */
    private static final int LONGEST_MESSAGE = 4096;

    private static final String RATE_WORDS =
            "rate.?limit|request (rate|limit|count)|per (second|minute)|too many requests";
    private static final String QUOTA_WORDS = "capacity|quota|credits|throughput";
    private static final Pattern OF_A_RATE = Pattern.compile("(?i)" + RATE_WORDS + "|" + QUOTA_WORDS);

    private static final List<Form> FORMS = List.of(
            new Form(
                    Fault.NO_METHOD,
                    "method\\b.{0,60}(not (found|supported|available|allowed|implemented|whitelisted)|does not exist|disabled)|(unknown|unsupported) method",
                    -32601),
            new Form(
                    Fault.BEHIND,
                    "(header|block|resource)\\b.{0,80}not found|unknown block|missing trie node|beyond (the )?current head"
                            + "|BlockOutOfRange|not (currently )?canonical|state.{0,80}(not available|unavailable|pruned)"
                            + "|pruned history|archive (request|node|data|mode)"),
            new Form(
                    Fault.BATCH,
                    "batch.{0,60}(limit|large|size|exceed|more than|support|disabled|allowed)|(many|maximum|limit).{0,60}batch"),
            // Ahead of the range forms, whose words a rate limit can share: "limited to 10 requests per second".
            new Form(Fault.RATE, RATE_WORDS),
            new Form(Fault.REVERT, GAS_WORDS),
            new Form(
                    Fault.RANGE,
                    "block range|more than \\d+ (results|logs)|exceeds (the )?(limit|max)|limited to|too (wide|large|big)"
                            + "|response size|too many (logs|blocks|results)",
                    -32614),
            new Form(Fault.RATE, QUOTA_WORDS, 429, 402, LIMIT_EXCEEDED, -32007, -32009),
            new Form(Fault.DUPLICATE, "already ?known|\\bknown transaction|already imported"),
            new Form(Fault.NONCE, "nonce too low|OldNonce"),
            new Form(Fault.UNDERPRICED, "underpriced|FeeTooLow"),
            new Form(
                    Fault.REVERT,
                    "revert|EVM error|VM execution error|invalid (opcode|jump)|stack (under|over)flow"
                            + "|insufficient funds|write protection",
                    3,
                    -32015),
            new Form(
                    Fault.FORBIDDEN,
                    "unauthori[sz]ed|must authenticate|(api|access) ?(key|token)\\b.{0,40}(disabled|invalid|expired|missing|required)|invalid (api ?key|project id)"),
            new Form(
                    Fault.UNSUPPORTED,
                    "not supported|unsupported|does not exist|not available|cannot unmarshal|invalid (argument|param)",
                    -32602,
                    -32004));

    private Faults() {}

    /**
     * Classifies the {@code error} member of the reply to a method. BSC refuses every {@code eth_getLogs} with the code of a
     * rate limit. Without a rate limit's words that counts as a limit on logs, and if it was one, the next call shows it.
     */
    static RpcException ofError(String method, JsonNode error, EndpointUrl source) {
        RpcException refusal = ofError(error, source);
        return method.equals("eth_getLogs")
                        && refusal.fault == Fault.RATE
                        && error.path("code").asInt() == LIMIT_EXCEEDED
                        && !OF_A_RATE.matcher(refusal.what).find()
                ? Fault.RANGE.because(refusal.what)
                : refusal;
    }

    /** Classifies the {@code error} member of a reply. */
    static RpcException ofError(JsonNode error, EndpointUrl source) {
        String whole = source.scrub(
                error.isTextual() ? error.asText() : error.path("message").asText());
        String message = whole.substring(0, Math.min(whole.length(), LONGEST_MESSAGE));
        int code = error.path("code").asInt();
        Bytes data = revertData(error.path("data"));
        Fault fault = !data.isEmpty() || CERTAIN_REVERT.matcher(message).find()
                ? Fault.REVERT
                : FORMS.stream()
                        .filter(form -> form.codes.contains(code)
                                || form.words.matcher(message).find())
                        .map(Form::fault)
                        .findFirst()
                        .orElse(Fault.OTHER);
        return new RpcException(
                fault, fault == Fault.REVERT ? message : "answered " + Text.quote(message), data, Duration.ZERO);
    }

    static boolean isOutOfGas(Throwable failure) {
        return failure instanceof RpcException revert
                && revert.fault == Fault.REVERT
                && revert.revertData.isEmpty()
                && OUT_OF_GAS.matcher(revert.what).find();
    }

    /** What a {@link Fault#REVERT} says of its call. */
    static CallResult.Reverted reverted(RpcException revert) {
        return new CallResult.Reverted(revert.revertData, revert.what, isOutOfGas(revert));
    }

    /**
     * The fault that an HTTP status stands for, if any.
     *
     * @param said the error in the body, if there is one
     */
    static Optional<RpcException> ofStatus(int status, Optional<RpcException> said) {
        String what = said.map(error -> error.what + " (HTTP " + status + ")").orElse("answered HTTP " + status);
        return switch (status) {
            case 429, 402 -> Optional.of(Fault.RATE.because("is limiting the rate of requests (HTTP " + status + ")"));
            case 401 -> Optional.of(Fault.DENIED.because(what));
            case 403 ->
                Optional.of(said.filter(error -> error.fault != Fault.OTHER && error.fault != Fault.UNSUPPORTED)
                        .orElse(Fault.FORBIDDEN.because(what)));
            default -> Optional.empty();
        };
    }

    /** The fault of an HTTP answer whose body is not JSON-RPC. */
    static RpcException ofBareStatus(int status, boolean batch) {
        Fault fault = batch && (status == 413 || status == 400) ? Fault.BATCH : Fault.DOWN;
        return fault.because(status == 200 ? "sent an answer that is not JSON-RPC" : "answered HTTP " + status);
    }

    private static Bytes revertData(JsonNode data) {
        Matcher hex = REVERT_DATA.matcher(data.isObject() ? data.path("data").asText() : data.asText());
        return hex.matches() ? Bytes.tryHex(hex.group(1)).orElse(Bytes.EMPTY) : Bytes.EMPTY;
    }
}
