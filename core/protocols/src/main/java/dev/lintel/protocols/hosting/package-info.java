/** Lintel's own site contract, and the rules of a {@code _redirects} file. */
@NullMarked
package dev.lintel.protocols.hosting;

import org.jspecify.annotations.NullMarked;
