package dev.lintel.protocols.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.near.NearNode;
import io.vertx.core.buffer.Buffer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The forms are nearcore's, from {@code RpcQueryError} and {@code process_query_response}. */
class NearFaultsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'cause':{'name':'UNKNOWN_ACCOUNT'},'data':'account a.near does not exist while viewing'} | NO_ACCOUNT
            {'cause':{'name':'INVALID_ACCOUNT'},'data':'Account ID a.near is invalid'} | NO_ACCOUNT
            {'cause':{'name':'NO_CONTRACT_CODE'}} | NO_CODE
            {'cause':{'name':'NO_GLOBAL_CONTRACT_CODE'}} | NO_CODE
            {'data':'Contract code for contract ID #a.near has never been observed on the node'} | NO_CODE
            {'cause':{'name':'UNKNOWN_ACCESS_KEY'}} | NO_KEY
            {'cause':{'name':'CONTRACT_EXECUTION_ERROR','info':{'vm_error':'MethodResolveError(MethodNotFound)'}}} | NO_METHOD
            'wasm execution failed with error: CompilationError(CodeDoesNotExist { account_id: AccountId(\\'a.near\\') })' | NO_CODE
            'wasm execution failed with error: MethodResolveError(MethodNotFound)' | NO_METHOD
            'wasm execution failed with error: HostError(GuestPanic { panic_msg: \\'CodeDoesNotExist\\' })' | PANIC
            'wasm execution failed with error: ExecutionError(\\'Smart contract panicked: CodeDoesNotExist\\')' | PANIC
            'wasm execution failed with error: HostError(GasLimitExceeded)' | OTHER
            'access key ed25519:abc does not exist while viewing' | NO_KEY
            """)
    void readsTheChainsAnswer(String error, NearNode.Reason reason) {
        NearNode.Refused refused = NearFaults.ofCall(json(error));
        assertThat(refused.reason()).isEqualTo(reason);
        if (reason == NearNode.Reason.PANIC) {
            assertThat(refused.message()).isEqualTo("CodeDoesNotExist");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'cause':{'name':'UNKNOWN_ACCOUNT'}} | REVERT
            {'cause':{'name':'CONTRACT_EXECUTION_ERROR','info':{'vm_error':'rate limit'}}} | REVERT
            {'cause':{'name':'UNKNOWN_BLOCK'}} | BEHIND
            {'cause':{'name':'NO_SYNCED_BLOCKS'}} | BEHIND
            {'cause':{'name':'UNAVAILABLE_SHARD'}} | BEHIND
            {'cause':{'name':'GARBAGE_COLLECTED_BLOCK'}} | BEHIND
            {'cause':{'name':'TIMEOUT_ERROR'}} | TIMEOUT
            {'code':-429,'message':'Rate limits exceeded'} | RATE
            {'name':'INTERNAL_ERROR','cause':{'name':'INTERNAL_ERROR'},'message':'Server error'} | OTHER
            """)
    void tellsTheNodesFaultsApart(String error, Fault fault) {
        assertThat(NearFaults.ofError(json(error), EndpointUrl.parse("http://127.0.0.1")).fault)
                .isEqualTo(fault);
    }

    private static JsonNode json(String text) {
        return Wire.parse(Buffer.buffer(text.replace('\'', '"'))).orElseThrow();
    }
}
