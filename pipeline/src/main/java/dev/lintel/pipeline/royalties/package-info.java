/** Keeps each registry's ledger from the chain, and announces what it books. */
@NullMarked
package dev.lintel.pipeline.royalties;

import org.jspecify.annotations.NullMarked;
