/** The values of a chain, the checking of signatures, and the views of a node: to read, to follow, to keep a ledger, and to send. */
@NullMarked
package dev.lintel.protocols.chain;

import org.jspecify.annotations.NullMarked;
