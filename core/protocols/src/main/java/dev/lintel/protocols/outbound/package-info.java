/** HTTP requests that Lintel makes, and the guard on those whose URL someone else chose. */
@NullMarked
package dev.lintel.protocols.outbound;

import org.jspecify.annotations.NullMarked;
