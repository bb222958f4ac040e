package dev.lintel.standalone.cli;

import dev.lintel.schemas.Json;
import dev.lintel.settings.load.SettingsLoader;
import dev.lintel.standalone.doctor.Checkup;
import dev.lintel.standalone.doctor.CheckupText;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "doctor",
        sortOptions = false,
        description = "Try each RPC endpoint, and say what works, what is lost, and how many calls a day to expect.",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {"0:Every endpoint can serve reads", "1:Some endpoint cannot", "2:A wrong option"})
public final class DoctorCommand implements Callable<Integer> {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @Option(names = "--json", description = "Print the findings as JSON.")
    boolean json;

    @CommandLine.Mixin
    ChainOptions chains = new ChainOptions();

    @CommandLine.Mixin
    FollowOptions follow = new FollowOptions();

    @Override
    public Integer call() {
        Checkup checkup = Checkup.of(SettingsLoader.load(Options.asSettings(spec)));
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(Json.tree(checkup).toPrettyString());
        } else {
            CheckupText.print(checkup, out);
        }
        out.flush();
        return checkup.ok() ? 0 : 1;
    }
}
