package dev.lintel.service.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.schemas.Json;

/** A failure as an RFC 9457 problem. */
public final class ProblemJson {
    public static final String MEDIA_TYPE = "application/problem+json";

    private ProblemJson() {}

    public static ObjectNode of(LintelException failure) {
        Problem problem = failure.problem();
        return Json.object()
                .put("type", "urn:lintel:problem:" + problem.code())
                .put("title", problem.title())
                .put("status", problem.status())
                .put("detail", failure.detail());
    }
}
