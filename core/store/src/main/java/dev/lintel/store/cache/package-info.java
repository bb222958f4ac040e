/** Cached pages, and the state of each chain that says which of them still hold. The rules are in {@code validity.lua}. */
@NullMarked
package dev.lintel.store.cache;

import org.jspecify.annotations.NullMarked;
