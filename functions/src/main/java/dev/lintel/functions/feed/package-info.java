/** The invalidation feed, as JSON pages and as server-sent events. */
@NullMarked
package dev.lintel.functions.feed;

import org.jspecify.annotations.NullMarked;
