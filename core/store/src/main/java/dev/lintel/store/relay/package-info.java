/** The relay's jobs: what functions accept, and the pipeline gets mined. */
@NullMarked
package dev.lintel.store.relay;

import org.jspecify.annotations.NullMarked;
