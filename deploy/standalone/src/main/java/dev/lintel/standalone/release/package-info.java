/** Lays a folder out as a release of Lintel's own site contract. {@code contracts/LintelSite.sol} has the format. No I/O. */
@NullMarked
package dev.lintel.standalone.release;

import org.jspecify.annotations.NullMarked;
