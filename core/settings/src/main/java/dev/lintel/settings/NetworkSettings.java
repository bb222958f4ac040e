package dev.lintel.settings;

import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.outbound.PublicAddresses;
import dev.lintel.protocols.outbound.StorageGateways;
import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.List;
import java.util.function.Predicate;

/** The settings about other hosts, parsed: which may be reached, and which are believed. */
public final class NetworkSettings {
    private NetworkSettings() {}

    /** The addresses that a URL from a contract or a subscriber may lead to. */
    public static Predicate<InetAddress> outboundTargets(Settings settings) {
        return settings.allowPrivateTargets() ? any -> true : PublicAddresses::contains;
    }

    /** Throws {@link IllegalArgumentException} with a sentence for an entry that is no address or network. */
    public static List<IpSubnetFilterRule> trustedProxies(Settings settings) {
        return settings.trustedProxies().orElse(List.of()).stream()
                .map(entry -> {
                    String[] parts = entry.strip().split("/", 2);
                    InetAddress address = NetUtil.createInetAddressFromIpAddressString(parts[0]);
                    if (address == null
                            || (parts.length == 2
                                    && (!parts[1].matches("[0-9]{1,3}")
                                            || Integer.parseInt(parts[1]) > 8 * address.getAddress().length))) {
                        throw new IllegalArgumentException(
                                "--trusted-proxies takes addresses or networks such as 10.0.0.0/8, not "
                                        + Text.quote(entry) + ".");
                    }
                    return new IpSubnetFilterRule(
                            address,
                            parts.length == 2 ? Integer.parseInt(parts[1]) : 8 * address.getAddress().length,
                            IpFilterRuleType.ACCEPT);
                })
                .toList();
    }

    public static StorageGateways gateways(Settings settings, StorageGateways otherwise) {
        return new StorageGateways(
                settings.ipfsGateway().orElse(otherwise.ipfs()),
                settings.arweaveGateway().orElse(otherwise.arweave()));
    }
}
