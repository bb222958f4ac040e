package dev.lintel.functions.http;

/** A part of the API. Each bean of this type is asked for its routes at start. */
public interface ApiFeature {
    void declare(ApiRoutes routes);
}
