/** The relay's API: it plans transactions for a signer, and accepts signed ones as jobs. It holds no key. */
@NullMarked
package dev.lintel.functions.relay;

import org.jspecify.annotations.NullMarked;
