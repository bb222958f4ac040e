/** Applies each move of the head to the cache, and then tells the feed. */
@NullMarked
package dev.lintel.pipeline.invalidate;

import org.jspecify.annotations.NullMarked;
