/** NEAR's own values: networks, accounts, keys and transactions. */
@NullMarked
package dev.lintel.protocols.near;

import org.jspecify.annotations.NullMarked;
