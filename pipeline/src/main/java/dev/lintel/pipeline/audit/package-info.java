/** Checks that pages which are cached on their sites' events have not changed without one, for as long as they are in use. */
@NullMarked
package dev.lintel.pipeline.audit;

import org.jspecify.annotations.NullMarked;
