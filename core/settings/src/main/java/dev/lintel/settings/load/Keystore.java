package dev.lintel.settings.load;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.write.Signer;
import dev.lintel.settings.Settings;
import dev.lintel.settings.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import org.web3j.crypto.Wallet;
import org.web3j.crypto.WalletFile;
import org.web3j.crypto.exception.CipherException;

/** Finds the key that signs. It is never an argument, since other users of a machine can read those. */
public final class Keystore {
    public static final String KEY = "LINTEL_PRIVATE_KEY";
    public static final String PASSWORD = "LINTEL_KEYSTORE_PASSWORD";

    private Keystore() {}

    public static Signer signer(Optional<Path> file) {
        if (file.isPresent()) {
            return open(file.get());
        }
        String key = Optional.ofNullable(System.getenv(KEY))
                .orElseThrow(() -> new Refusal(
                        Refusal.USAGE, "Publishing needs a key. Give --keystore FILE, or set " + KEY + "."));
        return parse(KEY, key);
    }

    /** Empty if no site is sponsored. */
    public static Optional<Signer> sponsor(Settings settings) {
        if (settings.sponsor().isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(
                settings.sponsorKeystore()
                        .map(file -> open(Path.of(file)))
                        .orElseGet(
                                () -> parse(
                                        "LINTEL_SPONSOR_KEY",
                                        settings.sponsorKey()
                                                .orElseThrow(
                                                        () -> new Refusal(
                                                                Refusal.USAGE,
                                                                "--sponsor needs a key. Give --sponsor-keystore FILE, or set LINTEL_SPONSOR_KEY.")))));
    }

    private static Signer parse(String variable, String key) {
        return Signer.tryParse(key)
                .orElseThrow(() -> new Refusal(Refusal.USAGE, variable + " is not a private key: 64 hex digits."));
    }

    private static Signer open(Path file) {
        String name = "the keystore " + Text.quote(file.toString());
        try {
            // Older tools write "Crypto", and each adds members of its own.
            WalletFile wallet = JsonMapper.builder()
                    .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                    .build()
                    .readValue(Files.readAllBytes(file), WalletFile.class);
            return new Signer(Wallet.decrypt(password(), wallet));
        } catch (JsonParseException e) {
            // Only the place is given, since the file may hold a bare key.
            throw new Refusal(
                    Refusal.USAGE,
                    "Cannot read " + name + ": it is not valid JSON"
                            + Optional.ofNullable(e.getLocation())
                                    .map(at -> " at line " + at.getLineNr() + ", column " + at.getColumnNr())
                                    .orElse("")
                            + ".");
        } catch (JsonProcessingException | NullPointerException | IllegalArgumentException e) {
            throw new Refusal(Refusal.USAGE, "Cannot read " + name + ": it is not a version 3 keystore.");
        } catch (IOException e) {
            throw new Refusal(Refusal.USAGE, "Cannot read " + name + ": " + TextFiles.reason(e) + ".");
        } catch (CipherException e) {
            throw new Refusal(
                    Refusal.USAGE,
                    "Cannot open " + name + ": "
                            + String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT) + ".");
        }
    }

    private static String password() {
        return Optional.ofNullable(System.getenv(PASSWORD))
                .or(() -> Terminals.find()
                        .map(console -> console.readPassword("Keystore password: "))
                        .map(String::new))
                .orElseThrow(() -> new Refusal(
                        Refusal.USAGE,
                        "There is no terminal to ask for the keystore's password. Set " + PASSWORD + "."));
    }
}
