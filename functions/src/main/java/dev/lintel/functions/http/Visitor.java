package dev.lintel.functions.http;

/**
 * Who a request is from, and what they asked for, before any proxy of the operator's passed it on.
 *
 * @param host in lower case, with no dot at its end
 * @param port as the client wrote it, or -1
 */
public record Visitor(String address, boolean secure, String host, int port) {
    public String authority() {
        return host + portSuffix();
    }

    public String portSuffix() {
        return port < 0 ? "" : ":" + port;
    }
}
