package dev.lintel.pipeline.royalties;

import dev.lintel.protocols.chain.Address;

/** Who had the two parts of a payment. {@code exact} is false if that had to be inferred. */
record Payee(Address publisher, Address owner, boolean exact) {}
