package dev.lintel.schemas;

import static java.util.Objects.requireNonNull;

/** The CloudEvents 1.0 envelope. {@code dataschema} ends with the version of the data's format. */
public record CloudEvent<T>(
        String specversion,
        String id,
        String source,
        String type,
        String time,
        String datacontenttype,
        String dataschema,
        T data) {
    public static final String MEDIA_TYPE = "application/cloudevents+json";

    public CloudEvent {
        requireNonNull(id, "id");
        requireNonNull(type, "type");
        requireNonNull(data, "data");
    }
}
