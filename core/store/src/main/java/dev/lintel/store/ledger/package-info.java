/** The royalty ledger of each registry: its entries, the totals that follow from them, and how far it has got. */
@NullMarked
package dev.lintel.store.ledger;

import org.jspecify.annotations.NullMarked;
