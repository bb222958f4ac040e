/** Starts the functions alone. */
@NullMarked
package dev.lintel.server.functions;

import org.jspecify.annotations.NullMarked;
