/** Sites of WTTP 2, the earlier generation (npm {@code wttp-handler} 2.0), behind the same URLs. */
@NullMarked
package dev.lintel.protocols.wttp2;

import org.jspecify.annotations.NullMarked;
