package dev.lintel.settings.load;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeystoreTest {
    @Test
    void brokenJsonIsRefusedByItsPlaceAndIsNotShown(@TempDir Path dir) throws IOException {
        Path file = Files.writeString(dir.resolve("key.json"), "\nac0974bec39a");

        assertThatThrownBy(() -> Keystore.signer(Optional.of(file)))
                .hasMessageContaining("not valid JSON at line 2")
                .hasMessageNotContaining("ac0974");
    }
}
