/**
 * Ties a page to the state that it read: which accounts its calls touched, what their code can depend on, and a proven
 * fingerprint of each. Begin at {@link dev.lintel.protocols.state.ReadTracer}.
 */
@NullMarked
package dev.lintel.protocols.state;

import org.jspecify.annotations.NullMarked;
