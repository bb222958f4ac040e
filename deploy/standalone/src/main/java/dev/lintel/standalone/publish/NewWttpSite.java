package dev.lintel.standalone.publish;

import static dev.lintel.standalone.send.Account.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.wttp.Role;
import dev.lintel.protocols.wttp.SiteCalls;
import dev.lintel.protocols.wttp.SiteHeader;
import dev.lintel.schemas.Json;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.TextFiles;
import dev.lintel.settings.load.Refusal;
import dev.lintel.standalone.send.Account;
import dev.lintel.standalone.send.Creation;
import dev.lintel.standalone.send.Draft;
import dev.lintel.standalone.send.Journal;
import dev.lintel.standalone.send.Report;
import dev.lintel.standalone.send.Sender;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Deploys the user's own copy of WTTP's {@code Web3Site}, which Lintel does not ship, and publishes a folder to it. */
public record NewWttpSite(Account account, Folder folder, Choices choices, Report report) {
    /** What the published contracts take, over files of some kilobytes. No plan can be made before the site exists. */
    private static final long GAS_FOR_A_BYTE = 750;

    private static final long GAS_FOR_A_FILE = 400_000;
    private static final List<String> PARAMETERS = List.of("address", "address", "tuple");

    /** The code that creates a site which anyone can read, and on which a change shows at once.
     *
     * @param artifact as Hardhat or Foundry writes it */
    public static Bytes creationCode(Path artifact, Account account, ChainSettings chains) {
        EspRegistries.Deployment esp = chains.esp().get(account.chain());
        if (esp == null) {
            throw new Refusal(
                    Refusal.USAGE,
                    "No ESP registry is known on chain " + account.chain() + ". Give --esp " + account.chain()
                            + "=REGISTRY.");
        }
        if (await(account.author().node().code(esp.registry(), BlockTag.LATEST)).isEmpty()) {
            throw new Refusal("There is no ESP registry at " + esp.registry() + " on chain " + account.chain() + ".");
        }
        SiteHeader open = SiteHeader.Preset.DYNAMIC_API.writableBy(Role.ADMIN);
        return SiteCalls.creation(
                bytecodeIn(artifact),
                account.address(),
                esp.registry(),
                new SiteHeader(
                        new SiteHeader.Caching(false, SiteHeader.CACHE_PRESETS.indexOf("default"), ""),
                        open.cors(),
                        open.redirect()));
    }

    /** Empty in a dry run. */
    public Optional<Site> publish(Creation creation, Journal journal) {
        folder.requireRules();
        Optional<Sender> sender = choices.sender(account, journal, report);
        Optional<Address> begun = creation.begun(address ->
                await(SiteCalls.registryOf(account.author().node(), address)).isPresent());
        begun.ifPresent(any -> report.note("Going on with the site that an earlier run created."));
        Optional<Destination> to =
                begun.or(() -> create(creation, sender)).map(address -> Destination.of(account, address, ""));
        to.ifPresent(it -> new WttpPublication(it, folder, choices, report).run(sender, begun.isPresent()));
        return to.filter(any -> sender.isPresent()).map(Destination::site);
    }

    private Optional<Address> create(Creation creation, Optional<Sender> sender) {
        folder.skipped().forEach((path, why) -> report.file("skip", path, why));
        Draft draft = creation.draft();
        long gas = draft.gas()
                + folder.files().stream()
                        .mapToLong(entry -> GAS_FOR_A_FILE
                                + GAS_FOR_A_BYTE
                                        * Payload.of(entry, choices.compress())
                                                .body()
                                                .size())
                        .sum();
        report.note("A new site with " + Report.count(folder.files().size(), "file") + " will cost roughly "
                + Report.coins(account.costOf(gas))
                + " of the chain's coin, and a royalty for any chunk that is stored already.");
        if (sender.isEmpty()) {
            report.note(Choices.DRY_RUN);
            return Optional.empty();
        }
        account.requireFunds(account.costOf(gas), Math.min(gas, account.author().gasCap()));
        report.confirm("Publish?", "Nothing was sent.");
        Address site = creation.begin(sender.get(), draft);
        report.note("Creating the site " + site + ".");
        sender.get().finish();
        return Optional.of(site);
    }

    private static Bytes bytecodeIn(Path artifact) {
        String name = "the artifact " + Text.quote(artifact.toString());
        try {
            JsonNode json = Json.read(String.join("\n", TextFiles.lines(artifact)), JsonNode.class);
            boolean isASite = json.path("abi")
                    .valueStream()
                    .filter(member -> member.path("type").asText().equals("constructor"))
                    .anyMatch(constructor -> constructor
                            .path("inputs")
                            .valueStream()
                            .map(input -> input.path("type").asText())
                            .toList()
                            .equals(PARAMETERS));
            JsonNode code = json.path("bytecode");
            return Bytes.tryHex((code.isObject() ? code.path("object") : code).asText())
                    .filter(bytes -> isASite && !bytes.isEmpty())
                    .orElseThrow(
                            () -> new Refusal(
                                    Refusal.USAGE,
                                    "Cannot use " + name
                                            + ": it needs Web3Site's bytecode, and an abi whose constructor takes an owner, a registry and a header."));
        } catch (IOException e) {
            throw new Refusal(Refusal.USAGE, "Cannot read " + name + ": " + TextFiles.reason(e) + ".");
        } catch (IllegalArgumentException e) {
            throw new Refusal(Refusal.USAGE, "Cannot read " + name + ": it is not valid JSON.");
        }
    }
}
