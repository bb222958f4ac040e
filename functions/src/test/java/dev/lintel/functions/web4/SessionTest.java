package dev.lintel.functions.web4;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SessionTest {
    @Test
    void aCallbackLosesAnyNumberOfLeadingSlashesAndDots() {
        assertThat(Session.pathOn("app.test", "http://app.test" + "//.".repeat(5000) + "/other.test?a#b"))
                .contains("/other.test?a#b");
    }

    @Test
    void aCallbackLongerThanASiteUrlIsNotFollowed() {
        assertThat(Session.pathOn("app.test", "a/".repeat(3000) + "../".repeat(3000)))
                .contains("/");
        assertThat(Session.pathOn("app.test", "a/".repeat(4000) + "../".repeat(4000)))
                .isEmpty();
    }
}
