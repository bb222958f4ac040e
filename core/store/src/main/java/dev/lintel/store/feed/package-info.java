/** The invalidation feed: a capped Redis stream that readers follow with a cursor. */
@NullMarked
package dev.lintel.store.feed;

import org.jspecify.annotations.NullMarked;
