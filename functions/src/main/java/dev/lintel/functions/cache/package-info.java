/** Serves pages from memory, from Redis or from the chain, and decides which of those may be believed. */
@NullMarked
package dev.lintel.functions.cache;

import org.jspecify.annotations.NullMarked;
