/** Writes whose gas a sponsor pays: ERC-4337 user operations of accounts that have delegated by EIP-7702. */
@NullMarked
package dev.lintel.protocols.sponsor;

import org.jspecify.annotations.NullMarked;
