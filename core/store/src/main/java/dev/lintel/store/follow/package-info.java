/** What followers keep: who follows a chain, how far they have got, and which chains are wanted. */
@NullMarked
package dev.lintel.store.follow;

import org.jspecify.annotations.NullMarked;
