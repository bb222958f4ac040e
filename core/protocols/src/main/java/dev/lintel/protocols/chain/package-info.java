/** The values of an EVM chain, and the two views of a node: {@code Node} for state and {@code History} for blocks and logs. */
@NullMarked
package dev.lintel.protocols.chain;

import org.jspecify.annotations.NullMarked;
