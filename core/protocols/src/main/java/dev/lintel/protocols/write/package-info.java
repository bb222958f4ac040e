/** Writes to WTTP sites and ESP: planning the transactions, signing them, and reading signed ones. */
@NullMarked
package dev.lintel.protocols.write;

import org.jspecify.annotations.NullMarked;
