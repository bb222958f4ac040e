package dev.lintel.functions.wttp;

import dev.lintel.functions.relay.SponsoredAdmission;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.protocols.sponsor.OperationMessage;
import dev.lintel.protocols.sponsor.UserOperation;
import dev.lintel.protocols.write.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The answer to {@code prepare} for a sponsored write. It has no transactions, and its cost is the signer's alone. */
record SponsoredPlanView(
        List<PlanView.Transaction> transactions,
        List<TypedData> userOperations,
        SponsoredAdmission.@Nullable Delegation authorization,
        PlanView.Cost cost,
        List<Bytes> waived,
        List<String> warnings) {
    private static final Map<String, List<Member>> TYPES = Map.of(
            "EIP712Domain",
            Member.all(EntryPoint.DOMAIN_MEMBERS),
            UserOperation.TYPE,
            Member.all(UserOperation.MEMBERS));

    /** As {@code eth_signTypedData_v4} takes it. */
    record TypedData(Domain domain, Map<String, List<Member>> types, String primaryType, OperationMessage message) {}

    record Domain(String name, String version, ChainId chainId, Address verifyingContract) {}

    record Member(String name, String type) {
        static List<Member> all(List<String> declarations) {
            return declarations.stream()
                    .map(it -> it.split(" ", 2))
                    .map(words -> new Member(words[1], words[0]))
                    .toList();
        }
    }

    static SponsoredPlanView of(ChainId chain, Plan plan, SponsoredAdmission.ToSign toSign) {
        Domain domain = new Domain(EntryPoint.DOMAIN_NAME, EntryPoint.DOMAIN_VERSION, chain, EntryPoint.ADDRESS);
        String royalties = plan.royalties().toString();
        List<String> warnings = new ArrayList<>(plan.warnings());
        if (plan.royalties().signum() > 0) {
            warnings.add("The sponsor pays only gas. Royalties of " + royalties
                    + " wei come from the account's own balance.");
        }
        toSign.delegation()
                .ifPresent(it -> warnings.add("The authorization has the account run the code of " + it.address()
                        + " on this chain. That lasts beyond this write, until the account removes it."));
        return new SponsoredPlanView(
                List.of(),
                toSign.operations().stream()
                        .map(it -> new TypedData(domain, TYPES, UserOperation.TYPE, OperationMessage.of(it, null)))
                        .toList(),
                toSign.delegation().orElse(null),
                new PlanView.Cost("0", royalties, royalties, royalties),
                plan.waived(),
                warnings);
    }
}
