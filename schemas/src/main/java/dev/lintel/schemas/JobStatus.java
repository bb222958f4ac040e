package dev.lintel.schemas;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** How far a relay job, or one of its transactions, has come. */
public enum JobStatus {
    PENDING,
    MINED,
    FINALIZED,
    REVERTED,
    REPLACED,
    EXPIRED;

    @JsonValue
    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean isFailure() {
        return this == REVERTED || this == REPLACED || this == EXPIRED;
    }
}
