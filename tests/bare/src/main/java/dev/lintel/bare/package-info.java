/** What Quarkus costs with nothing of Lintel's in it. */
@NullMarked
package dev.lintel.bare;

import org.jspecify.annotations.NullMarked;
