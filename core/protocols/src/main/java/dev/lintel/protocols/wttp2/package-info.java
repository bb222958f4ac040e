/** A released name for what is now in {@code wttp}. */
@NullMarked
package dev.lintel.protocols.wttp2;

import org.jspecify.annotations.NullMarked;
