package dev.lintel.tests.rig;

import dev.lintel.protocols.chain.Address;

/** One gateway with default settings, on two dev chains, that the acceptance tests share. Each deploys its own sites. */
public final class Stage {
    public static final Anvil CHAIN = new Anvil(31337);

    /** Has Base's id, so that it has a short name. Reached by WebSocket. */
    public static final Anvil BASE = new Anvil(8453);

    public static final RpcProxy PROXY = new RpcProxy(CHAIN);
    public static final Address ENS = CHAIN.deploy("Registry");

    public static final Esp ESP = Esp.deploy(CHAIN);

    /** Stands for a provider's key. */
    public static final String KEY = "0123456789abcdef-key";

    public static final Lintel LINTEL = Lintel.forStage(
            "--rpc",
            "31337=" + PROXY.url() + "/v3/" + KEY,
            "--rpc",
            "base=ws://127.0.0.1:" + BASE.port,
            "--ens",
            "31337=" + ENS,
            "--esp",
            "31337=" + ESP.registry() + "@1");

    private Stage() {}

    /** Waits until the gateway has applied every block so far, and gives it. */
    public static Lintel gateway() {
        return LINTEL.level(CHAIN);
    }
}
