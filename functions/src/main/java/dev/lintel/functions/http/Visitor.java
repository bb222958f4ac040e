package dev.lintel.functions.http;

import io.netty.util.NetUtil;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * Who a request is from, and what they asked for, before any proxy of the operator's passed it on.
 *
 * @param host in lower case, with no dot at its end
 * @param port as the client wrote it, or -1
 */
public record Visitor(String address, boolean secure, String host, int port) {
    private static final byte[] IPV4_MAPPED = HexFormat.of().parseHex("00000000000000000000ffff");

    /** Whom the limits count. An IPv6 subscriber has a whole /64, and can use a new address in it for each request. */
    public String client() {
        byte[] bytes = address.indexOf(':') < 0
                ? null
                : NetUtil.createByteArrayFromIpAddressString(address.replaceFirst("^\\[(.*)](:[0-9]+)?$", "$1"));
        if (bytes == null || bytes.length == 4) {
            return address;
        }
        boolean mapped = Arrays.equals(bytes, 0, IPV4_MAPPED.length, IPV4_MAPPED, 0, IPV4_MAPPED.length);
        return mapped
                ? NetUtil.bytesToIpAddress(bytes, IPV4_MAPPED.length, 4)
                : HexFormat.of().formatHex(bytes, 0, 8) + "/64";
    }

    public String authority() {
        return host + portSuffix();
    }

    public String portSuffix() {
        return port < 0 ? "" : ":" + port;
    }
}
