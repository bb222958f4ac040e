package dev.lintel.protocols.write;

import dev.lintel.protocols.chain.Call;

/** One transaction of a plan: a call and its gas limit. Its value is the royalty that it owes. */
public record Write(Call call, long gas) {}
