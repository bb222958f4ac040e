/** Gets the relay's jobs mined, one transaction at a time, and watches them until they are final. */
@NullMarked
package dev.lintel.pipeline.relay;

import org.jspecify.annotations.NullMarked;
