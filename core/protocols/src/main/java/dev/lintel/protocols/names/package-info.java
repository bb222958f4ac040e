/** Turns names into addresses: ENS (ERC-6821, ENSIP-10, ENSIP-15, ERC-3668) and W3NS. */
@NullMarked
package dev.lintel.protocols.names;

import org.jspecify.annotations.NullMarked;
