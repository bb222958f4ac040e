/** Serves web3:// sites over HTTP. */
@NullMarked
package dev.lintel.functions.web3;

import org.jspecify.annotations.NullMarked;
