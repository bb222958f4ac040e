/** Reads and checks the settings before Quarkus starts, so that a wrong one is explained in a sentence. */
@NullMarked
package dev.lintel.settings.load;

import org.jspecify.annotations.NullMarked;
