/** Stateless HTTP. {@code Routes} lists what is served, and {@code ReadBeans} shows how a read is put together. */
@NullMarked
package dev.lintel.functions;

import org.jspecify.annotations.NullMarked;
