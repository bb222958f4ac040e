package dev.lintel.protocols.outbound;

import dev.lintel.protocols.chain.Bytes;
import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.util.NetUtil;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.stream.Stream;

/** Tells addresses on the public internet from the rest, by IANA's special-purpose registries. */
public final class PublicAddresses {
    private static final List<IpSubnetFilterRule> SPECIAL_V4 = rules(
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.0.2.0/24",
            "192.88.99.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "198.51.100.0/24",
            "203.0.113.0/24",
            "224.0.0.0/3");

    /** Protocol assignments (Teredo among them), documentation, and 6to4: all inside the global unicast block. */
    private static final List<IpSubnetFilterRule> SPECIAL_V6 =
            rules("2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20");

    private static final Bytes NAT64 =
            Bytes.wrap(NetUtil.createByteArrayFromIpAddressString("64:ff9b::")).slice(0, 12);

    private PublicAddresses() {}

    public static boolean contains(InetAddress address) {
        if (address instanceof Inet4Address) {
            return isOutside(SPECIAL_V4, address);
        }
        Bytes bytes = Bytes.wrap(address.getAddress());
        if (bytes.startsWith(NAT64)) {
            return contains(of(bytes.from(12)));
        }
        boolean globalUnicast = (bytes.get(0) & 0xe0) == 0x20;
        return globalUnicast && isOutside(SPECIAL_V6, address);
    }

    private static InetAddress of(Bytes bytes) {
        try {
            return InetAddress.getByAddress(bytes.toArray());
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException(e);
        }
    }

    private static boolean isOutside(List<IpSubnetFilterRule> ranges, InetAddress address) {
        return ranges.stream().noneMatch(range -> range.matches(new InetSocketAddress(address, 0)));
    }

    private static List<IpSubnetFilterRule> rules(String... ranges) {
        return Stream.of(ranges)
                .map(range -> new IpSubnetFilterRule(range, IpFilterRuleType.REJECT))
                .toList();
    }
}
