package dev.lintel.tests.rig;

import dev.lintel.protocols.chain.Address;
import dev.lintel.standalone.embedded.Ports;
import java.util.concurrent.atomic.AtomicInteger;

/** A gateway that may reach loopback and retries quickly, shared by the tests of webhooks, the relay and web4. Each has a publisher of its own. */
public final class HookStage {
    public static final Anvil CHAIN = new Anvil(31337);
    public static final RpcProxy PROXY = new RpcProxy(CHAIN);
    public static final Esp ESP = Esp.deploy(CHAIN);
    public static final Pages LISTED = Pages.deploy(CHAIN);
    public static final Receiver RECEIVER = new Receiver();
    /** {@link NearStage} starts the node behind it. */
    static final int NEAR_PORT = Ports.free();

    public static final RpcProxy NEAR = new RpcProxy(NEAR_PORT);
    public static final Lintel LINTEL = Lintel.forStage(
            "--rpc",
            "31337=" + PROXY.url(),
            "--esp",
            "31337=" + ESP.registry(),
            "--allow-private-targets",
            "--near",
            "mainnet=" + NEAR.url(),
            "--ipfs-gateway",
            RECEIVER.url("/first"),
            "--ipfs-gateway",
            RECEIVER.url("/second"),
            "--arweave-gateway",
            RECEIVER.url("/ar"),
            "LINTEL_NEAR_WALLETS=" + RECEIVER.url("/wallet/manifest"),
            "--relay-allow",
            "31337=" + LISTED.address() + ":" + Pages.PUT.selector(),
            "LINTEL_WEBHOOKS_RETRIES=300ms,300ms,300ms",
            "LINTEL_WEBHOOKS_DISABLE_AFTER=6s",
            "LINTEL_WEBHOOKS_TIMEOUT=120s");

    private static final AtomicInteger COUNT = new AtomicInteger();

    static {
        LINTEL.level(CHAIN);
        Rig.eventually()
                .until(() -> LINTEL.api(ESP.ledgerOf(Anvil.OWNER))
                        .json()
                        .at("/history/complete")
                        .asBoolean());
    }

    private HookStage() {}

    public static Address newAddress() {
        return new Address("0x%040x".formatted(0xabc000 + COUNT.incrementAndGet()));
    }
}
