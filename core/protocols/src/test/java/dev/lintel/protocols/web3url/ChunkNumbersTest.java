package dev.lintel.protocols.web3url;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChunkNumbersTest {
    @ParameterizedTest
    @CsvSource({
        "/f, /f?chunk=1, /f?chunk=2 /f?chunk=3",
        "/f7?v=9, /f7?chunk=2, /f7?chunk=3 /f7?chunk=4",
        "/8/9/20, /8/10/20, /8/11/20 /8/12/20",
        "/p008.bin, /p009.bin, /p010.bin /p011.bin",
        "/1/9?v=7, /2/9, /3/9 /4/9",
        "/a%20, /a%21, ''",
        "/f?at=100, /f?at=200, ''",
        "/f, /g?chunk=1, ''",
        "/f1, /f1/x, ''",
        "/f, /f?chunk=99999999999, ''"
    })
    void onlyANumberThatCountsUpIsFollowed(String current, String next, String guessed) {
        assertThat(String.join(" ", ChunkNumbers.after(current, next, 2))).isEqualTo(guessed);
    }
}
