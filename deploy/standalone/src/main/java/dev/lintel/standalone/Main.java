package dev.lintel.standalone;

import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.runtime.Resources;
import dev.lintel.settings.load.Refusal;
import dev.lintel.settings.load.Spelling;
import dev.lintel.standalone.cli.AccessCommand;
import dev.lintel.standalone.cli.DemoCommand;
import dev.lintel.standalone.cli.DoctorCommand;
import dev.lintel.standalone.cli.GetCommand;
import dev.lintel.standalone.cli.PublishCommand;
import dev.lintel.standalone.cli.ReleasesCommand;
import dev.lintel.standalone.cli.RollbackCommand;
import dev.lintel.standalone.cli.ServeCommand;
import dev.lintel.standalone.cli.UndelegateCommand;
import dev.lintel.standalone.cli.VerifyCommand;
import dev.lintel.standalone.launch.WarmUp;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Parses the command line. Quarkus is started only by the commands that serve. */
@QuarkusMain
@CommandLine.Command(
        name = "lintel",
        description = "A gateway for websites that live on a blockchain.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.Version.class)
public final class Main {
    private static final String BLOCK_HASH = "--block-hash";

    private static final List<Class<?>> COMMANDS = List.of(
            DemoCommand.class,
            ServeCommand.class,
            GetCommand.class,
            VerifyCommand.class,
            PublishCommand.class,
            ReleasesCommand.class,
            RollbackCommand.class,
            AccessCommand.class,
            UndelegateCommand.class,
            DoctorCommand.class);

    private Main() {}

    public static void main(String... args) {
        if (IntStream.range(0, args.length)
                .anyMatch(i -> looksLikeAKey(args[i]) && !(i > 0 && args[i - 1].equals(BLOCK_HASH)))) {
            // Before any parsing, so that no other message can repeat it.
            System.err.println(
                    "lintel: An argument looks like a private key, which others on this machine can read there. See 'lintel publish --help'.");
            System.exit(Refusal.USAGE);
        }

        CompletableFuture<Void> setUp = WarmUp.begin(args.length > 1);
        CommandLine command = commandLine(args);
        setUp.join();
        System.exit(command.execute(args));
    }

    private static boolean looksLikeAKey(String word) {
        return word.matches("(--[a-z-]+=)?(0[xX])?[0-9a-fA-F]{64}") && !word.startsWith(BLOCK_HASH + "=");
    }

    /** Reading a command's options takes time, so where one is named, the others are left out. */
    static CommandLine commandLine(String... args) {
        CommandLine main = new CommandLine(new Main());
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> args.length > 0
                        && command.getAnnotation(CommandLine.Command.class)
                                .name()
                                .equals(args[0]))
                .toList();
        (named.isEmpty() ? COMMANDS : named).forEach(main::addSubcommand);
        return main.setExpandAtFiles(false)
                .setParameterExceptionHandler((wrong, given) -> explain(wrong))
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (!(failure instanceof Refusal refusal)) {
                        throw failure;
                    }
                    command.getErr().println("lintel: " + refusal.getMessage());
                    return refusal.exitCode();
                });
    }

    private static int explain(CommandLine.ParameterException wrong) {
        CommandLine command = wrong.getCommandLine();
        String sentence = wrong.getMessage() + ".";
        if (wrong instanceof CommandLine.UnmatchedArgumentException unknown) {
            // Only the first word, and no value: what follows a misspelt --rpc is a URL that may hold a key.
            String word = unknown.getUnmatched().get(0).replaceFirst("(?s)(=|://).*", "");
            sentence = "Unknown " + (unknown.isUnknownOption() ? "option " : "argument ") + Text.quote(word) + "."
                    + Spelling.nearest(word, wordsOf(command))
                            .map(near -> " Did you mean " + near + "?")
                            .orElse("");
        }
        command.getErr()
                .println("lintel: " + sentence + " See '"
                        + command.getCommandSpec().qualifiedName() + " --help'.");
        return Refusal.USAGE;
    }

    private static List<String> wordsOf(CommandLine command) {
        return Stream.concat(
                        command.getSubcommands().keySet().stream(),
                        command.getCommandSpec().optionsMap().keySet().stream())
                .toList();
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "lintel " + Resources.text(Main.class, "version.txt").strip()
            };
        }
    }
}
