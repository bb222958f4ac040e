package dev.lintel.protocols.resource;

/** One header field. */
public record Header(String name, String value) {
    public boolean is(String other) {
        return name.equalsIgnoreCase(other);
    }
}
