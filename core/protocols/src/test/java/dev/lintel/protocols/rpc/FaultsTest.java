package dev.lintel.protocols.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.TextNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultsTest {
    private static final EndpointUrl URL = EndpointUrl.parse(
            "https://user:hunter2pw@my-own-key.provider.example:8545/v3/0123456789abcdef?key=topsecret");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            BEHIND      | -32000 | header not found                                        |
            BEHIND      | -32000 | header for hash not found                               |
            BEHIND      | 3      | Unknown block                                           |
            BEHIND      | -32000 | missing trie node 1f2e (path )                          |
            BEHIND      | -32602 | block range extends beyond current head block           |
            BEHIND      | -32001 | Resource not found                                      |
            BEHIND      | 4444   | pruned history unavailable                              |
            BEHIND      | -32602 | Archive requests require a personal token               |
            RANGE       | -32600 | You can make eth_getLogs requests with up to a 10 block range |
            RANGE       | -32005 | query returned more than 10000 results                  |
            RANGE       | -32602 | range 900 exceeds limit of 5                            |
            RANGE       | -32614 | eth_getLogs is limited to a 10,000 range                |
            RANGE       | -32000 | block range is too wide                                 |
            RANGE       | -32000 | range too large                                         |
            RANGE       | -32008 | Response is too big                                     |
            RATE        | 429    | Slow down                                               |
            RATE        | -32005 | limit exceeded                                          |
            RATE        | -32007 | 100/second request limit reached                        |
            RATE        | -32009 | try later                                               |
            RATE        | -32000 | You are limited to 10 requests per second               |
            BATCH       | -32600 | batch too large                                         |
            BATCH       | -32005 | Batch of more than 3 requests are not allowed           |
            REVERT      | 3      | execution reverted                                      | 0x08c379a0
            REVERT      | -32000 | execution reverted                                      |
            REVERT      | -32015 | VM execution error.                                     | Reverted 0x1234
            REVERT      | -32603 | EVM error OutOfGas                                      |
            REVERT      | 3      | execution reverted: rate limit, header not found        |
            FORBIDDEN   | -32000 | Unauthorized: You must authenticate your request with an API key |
            DUPLICATE   | -32000 | already known                                           |
            DUPLICATE   | -32000 | Known transaction: 12ab                                 |
            DUPLICATE   | -32010 | AlreadyKnown                                            |
            DUPLICATE   | -32010 | Transaction with the same hash was already imported.    |
            NONCE       | -32000 | nonce too low                                           |
            NONCE       | -32010 | OldNonce                                                |
            UNDERPRICED | -32000 | replacement transaction underpriced                     |
            UNDERPRICED | -32010 | FeeTooLow                                               |
            NO_METHOD   | -32601 | the method eth_getBlockReceipts does not exist/is not available |
            NO_METHOD   | -32600 | Unsupported method: eth_getProof                        |
            NO_METHOD   | -32000 | Method eth_getLogs is disabled                          |
            NO_METHOD   | -32601 | Method not found                                        |
            UNSUPPORTED | -32602 | invalid argument 1: cannot unmarshal object             |
            OTHER       | -32603 | Internal error                                          |
            OTHER       | -32000 | execution aborted (timeout = 5s)                        |
            """)
    void classifiesWhatProvidersSay(Fault expected, int code, String message, String data) {
        RpcException refusal = Faults.ofError(
                Wire.object().put("code", code).put("message", message).put("data", data), URL);

        assertThat(refusal.fault).isEqualTo(expected);
        assertThat(refusal.revertData.hex()).isEqualTo(data == null ? "0x" : data.replace("Reverted ", ""));
    }

    @ParameterizedTest
    @CsvSource({
        "EVM error OutOfGas, true",
        "out of gas, true",
        "gas required exceeds allowance (100), true",
        "intrinsic gas too low, true",
        "call gas limit exceeds the max of 50000000, true",
        "execution reverted, false"
    })
    void tellsRunningOutOfGasFromOtherReverts(String message, boolean outOfGas) {
        assertThat(Faults.reverted(Faults.ofError(Wire.object().put("message", message), URL))
                        .isOutOfGas())
                .isEqualTo(outOfGas);
    }

    @ParameterizedTest
    @CsvSource({
        "eth_getLogs, limit exceeded, RANGE",
        "eth_getLogs, daily request count exceeded, RATE",
        "eth_getLogs, out of credits, RATE",
        "eth_call, limit exceeded, RATE"
    })
    void aBareLimitOnLogsIsNoRateLimit(String method, String message, Fault expected) {
        assertThat(Faults.ofError(method, Wire.object().put("code", -32005).put("message", message), URL).fault)
                .isEqualTo(expected);
    }

    @Test
    void neverShowsAPartOfTheUrlThatCouldBeAKey() {
        String echoed = "bad key 0123456789abcdef, topsecret or hunter2pw for my-own-key";

        assertThat(URL).hasToString("provider.example:8545");
        assertThat(Faults.ofError(Wire.object().put("message", echoed), URL).what)
                .isEqualTo("answered 'bad key ***, *** or *** for ***'");
        assertThatThrownBy(() -> EndpointUrl.parse("https://host/top secret"))
                .message()
                .doesNotContain("secret");
    }

    @Test
    void readsOnlyTheStartOfALongMessage() {
        String padding = " ".repeat(4096);

        assertThat(Faults.ofError(TextNode.valueOf("rate limit" + padding), URL).fault)
                .isEqualTo(Fault.RATE);
        assertThat(Faults.ofError(TextNode.valueOf(padding + "rate limit"), URL).fault)
                .isEqualTo(Fault.OTHER);
    }
}
