package dev.lintel.protocols.reuse;

import dev.lintel.protocols.chain.Address;

/** A path of a contract on the same chain as the page that depends on it. */
public record Dependency(Address contract, CachePath path) {}
