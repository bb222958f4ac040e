package dev.lintel.protocols.names;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.protocols.outbound.Exchange;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.runtime.BoundedJson;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/** Makes calls that may be answered off chain (ERC-3668, CCIP-Read). */
final class OffchainCalls {
    private static final Signature LOOKUP = Signature.parse("OffchainLookup(address,string[],bytes,bytes4,bytes)");
    private static final Signature BATCH = Signature.parse("query((address,string[],bytes)[])");
    private static final TupleType<?> BATCH_RESULT = TupleType.parse("(bool[],bytes[])");
    private static final TupleType<?> CALLBACK = TupleType.parse("(bytes,bytes)");

    /** In a list of gateways, this says that the client may do the batch gateway's work itself (ENSIP-21). */
    private static final String LOCAL_BATCH = "x-batch-gateway:true";

    private static final int MAX_LOOKUPS = 6;
    private static final int MAX_GATEWAYS = 4;

    /** In one lookup, with those of the batches inside it. */
    private static final int MAX_BATCH = 8;

    private static final int MAX_TEMPLATE = 2048;
    private static final BoundedJson JSON = new BoundedJson(plain -> plain);

    private final OutboundClient outbound;

    OffchainCalls(OutboundClient outbound) {
        this.outbound = outbound;
    }

    Uni<CallResult> call(Node node, Address contract, Bytes data) {
        return call(node, contract, data, 0);
    }

    private Uni<CallResult> call(Node node, Address contract, Bytes data, int lookups) {
        return node.call(Call.to(contract, data), BlockTag.LATEST).chain(result -> {
            Optional<Values> asked =
                    result instanceof CallResult.Reverted revert ? LOOKUP.match(revert.data()) : Optional.empty();
            if (asked.isEmpty()) {
                return Uni.createFrom().item(result);
            }
            if (node.state().isAnchored()) {
                throw Verdict.cannotVerify("its name is kept off the chain");
            }
            Values lookup = asked.get();
            if (!lookup.address(0).equals(contract)) {
                throw Problem.BAD_RETURN.because(
                        "The resolver passed on an off-chain lookup of another contract, which ERC-3668 forbids.");
            }
            if (lookups == MAX_LOOKUPS) {
                throw Problem.OVER_LIMIT.because(
                        "The resolver asked for more than " + MAX_LOOKUPS + " off-chain lookups.");
            }
            return answer(lookup, new AtomicInteger(MAX_BATCH)).chain(response -> {
                Bytes arguments = AbiEncoder.encode(CALLBACK, Values.of(response, lookup.bytes(4)));
                return call(node, contract, Bytes.concat(List.of(lookup.bytes(3), arguments)), lookups + 1);
            });
        });
    }

    /** Answers a request that begins with a sender, gateways and data, as both a lookup and a batch's member do. */
    private Uni<Bytes> answer(Values request, AtomicInteger allowance) {
        List<String> gateways = request.list(1, String.class);
        Optional<Values> batch = gateways.contains(LOCAL_BATCH) ? BATCH.match(request.bytes(2)) : Optional.empty();
        return batch.map(queries -> answerAll(queries.list(0, Values.class), allowance))
                .orElseGet(() -> ask(request));
    }

    /** One failure fails the whole lookup, so that a gateway's outage is not taken for a record that is not set. */
    private Uni<Bytes> answerAll(List<Values> requests, AtomicInteger allowance) {
        if (allowance.addAndGet(-requests.size()) < 0) {
            throw Problem.OVER_LIMIT.because(
                    "The resolver asked for a batch of more than " + MAX_BATCH + " off-chain lookups.");
        }
        return Multi.createFrom()
                .iterable(requests)
                .onItem()
                .transformToUniAndConcatenate(request -> answer(request, allowance))
                .collect()
                .asList()
                .map(answers -> AbiEncoder.encode(
                        BATCH_RESULT,
                        Values.of(Values.from(answers.stream().map(answer -> false)), Values.from(answers.stream()))));
    }

    private Uni<Bytes> ask(Values request) {
        List<String> gateways = request.list(1, String.class).stream()
                .filter(url -> !url.equals(LOCAL_BATCH))
                .limit(MAX_GATEWAYS)
                .toList();
        if (gateways.isEmpty()) {
            throw Problem.BAD_RETURN.because("The resolver asked for an off-chain lookup but named no gateway.");
        }
        return askInTurn(gateways, request.address(0), request.bytes(2));
    }

    private Uni<Bytes> askInTurn(List<String> gateways, Address sender, Bytes data) {
        String template = gateways.get(0);
        if (template.length() > MAX_TEMPLATE || template.indexOf("{data}") != template.lastIndexOf("{data}")) {
            throw Problem.BAD_RETURN.because("The resolver's gateway URL is too long, or has {data} more than once.");
        }
        String url = template.replace("{sender}", sender.hex()).replace("{data}", data.hex());
        Buffer body = Buffer.buffer(JSON.mapper()
                .createObjectNode()
                .put("data", data.hex())
                .put("sender", sender.hex())
                .toString());
        return (template.contains("{data}") ? outbound.get(url) : outbound.postJson(url, body))
                .map(reply -> read(template, reply))
                .onFailure(LintelException.of(Problem.UNKNOWN_NAME).negate().and(failure -> gateways.size() > 1))
                .recoverWithUni(() -> askInTurn(gateways.subList(1, gateways.size()), sender, data));
    }

    /** A 4xx is final, and anything else that fails moves on to the next gateway (ERC-3668, steps 8 and 9). */
    private static Bytes read(String gateway, Exchange.Reply reply) {
        String subject = "The name's off-chain gateway " + Text.quote(gateway);
        if (reply.status() / 100 != 2) {
            throw (reply.status() / 100 == 4 ? Problem.UNKNOWN_NAME : Problem.TARGET_FAILED)
                    .because(subject + " answered HTTP " + reply.status() + ".");
        }
        try {
            return Bytes.fromHex(JSON.read(reply.body().getBytes()).path("data").asText());
        } catch (IOException | IllegalArgumentException malformed) {
            throw Problem.TARGET_FAILED.because(subject + " did not answer with hex data in JSON.");
        }
    }
}
