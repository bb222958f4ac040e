package dev.lintel.standalone.cli;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.write.Signer;
import dev.lintel.settings.load.Keystore;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import dev.lintel.settings.load.SettingsLoader;
import dev.lintel.standalone.send.Account;
import dev.lintel.standalone.send.Draft;
import dev.lintel.standalone.send.Report;
import dev.lintel.standalone.send.SingleCall;
import picocli.CommandLine;

@CommandLine.Command(
        name = "undelegate",
        sortOptions = false,
        description = "Remove the delegation that a sponsored write left on your account. You pay its gas.",
        footer = KeyOptions.FOOTER)
public final class UndelegateCommand implements Runnable {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @CommandLine.Parameters(index = "0", paramLabel = "CHAIN", description = "The chain's id or short name.")
    String chain = "";

    @CommandLine.Mixin
    KeyOptions key = new KeyOptions();

    @CommandLine.Mixin
    ChainOptions chains = new ChainOptions();

    @Override
    public void run() {
        ChainId id = KnownChain.idOf(chain)
                .orElseThrow(
                        () -> new Refusal(Refusal.USAGE, "CHAIN is an id such as 8453, or a short name such as base."));
        Launch launch = SettingsLoader.load(Options.asSettings(spec));
        Signer signer = Keystore.signer(key.keystore);
        Report report = key.report(spec);
        DirectClient.run(launch, client -> {
            Account account = Account.of(client, id, signer, launch.chains());
            SingleCall call = new SingleCall(account, report);
            account.delegate()
                    .ifPresent(delegate ->
                            call.send(Draft.undelegation(account), "Remove the delegation to " + delegate + "?"));
            account.delegate().ifPresent(delegate -> {
                throw new Refusal(account.address() + " still delegates to " + delegate + ".");
            });
            report.note(account.address() + " has no delegation on chain " + id + ".");
        });
    }
}
