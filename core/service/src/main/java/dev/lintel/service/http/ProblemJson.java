package dev.lintel.service.http;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import org.jspecify.annotations.Nullable;

/**
 * A failure as an RFC 9457 problem.
 *
 * @param more a record whose components are further members
 */
public record ProblemJson(
        String type,
        String title,
        int status,
        String detail,
        @JsonUnwrapped @Nullable Object more) {
    public static final String MEDIA_TYPE = "application/problem+json";

    public static ProblemJson of(LintelException failure) {
        return of(failure, null);
    }

    public static ProblemJson of(LintelException failure, @Nullable Record more) {
        Problem problem = failure.problem();
        return new ProblemJson(
                "urn:lintel:problem:" + problem.code(), problem.title(), problem.status(), failure.detail(), more);
    }
}
