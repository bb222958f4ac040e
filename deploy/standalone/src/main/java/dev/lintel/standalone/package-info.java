/** The {@code lintel} command. */
@NullMarked
package dev.lintel.standalone;

import org.jspecify.annotations.NullMarked;
