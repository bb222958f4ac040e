/** What lets ranges be served of a body that is too large to hold. */
@NullMarked
package dev.lintel.protocols.ranges;

import org.jspecify.annotations.NullMarked;
